"""Rows saved as an office would. `merges` are ranges such as "A4:A5"."""

import io

import odfdo
import xlsxwriter


def xlsx(rows, merges=(), *, more_sheets=None, hidden=()):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy/m/d"}) as book:
        for name, cells in ({"名冊": rows} | (more_sheets or {})).items():
            sheet = book.add_worksheet(name)
            for merge in merges:
                sheet.merge_range(merge, "")
            for number, row in enumerate(cells):
                sheet.write_row(number, 0, row)
            if name in hidden:
                sheet.hide()
    return content.getvalue()


def ods(rows, merges=()):
    table = odfdo.Table("名冊")
    table.set_values([[None if cell == "" else cell for cell in row] or [None] for row in rows])
    for merge in merges:
        table.set_span(merge)
    document = odfdo.Document("spreadsheet")
    document.body.clear()
    document.body.append(table)
    document.save(content := io.BytesIO())
    return content.getvalue()
