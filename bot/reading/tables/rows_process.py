"""Prints the rows of a large XLSX, XLS or ODS file as CSV, one sheet after another.

A script for a process of its own, for the reason that `workbook_process.py` gives.
"""

import csv
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 2 * 2**30


def main(path: str) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # macOS has no such limit
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    with (
        open(path, "rb") as file,  # noqa: PTH123
        open(sys.stdout.fileno(), "w", encoding="utf-8", newline="", closefd=False) as output,
    ):
        workbook, writer = CalamineWorkbook.from_filelike(file), csv.writer(output)
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
                sheet = workbook.get_sheet_by_name(about.name)
                for row in sheet.iter_rows() if sheet.end else ():
                    writer.writerow([f"{cell:.15g}" if isinstance(cell, float) else cell for cell in row])


if __name__ == "__main__":
    main(sys.argv[1])
