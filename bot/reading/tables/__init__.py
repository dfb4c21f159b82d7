"""An office's spreadsheets and lists. A workbook is opened in a process of its own, which can be killed."""
