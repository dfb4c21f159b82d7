"""The most that is accepted. Each is far above anything real; docs/reference.md states them."""

TEXT_CHARACTERS = 2000  # in one answer, such as a description
ATTACHMENTS = 30  # in one form
FILE_BYTES = 20 * 2**20  # also the most that Telegram lets a bot download
PHOTO_PIXELS = 120_000_000
TABLE_ROWS = 20_000
TABLE_COLUMNS = 400  # a rota may have one for each day of a year
TABLE_CELLS = 1_000_000
TABLE_UNPACKED_BYTES = 100 * 2**20  # XLSX and ODS are zip files
TABLE_SECONDS = 20  # to open a workbook
ROSTER_ROWS_IN_CHAT = 2000  # reports wait while they are written
PLATE_FILE_BYTES = 500 * 2**20  # a county's door plates, which are streamed; 臺中's are 150 MB
PLATE_FILE_ROWS = 4_000_000
PLATES = 300_000  # in one township
TELLING_CHARACTERS = 3 * TEXT_CHARACTERS  # in one report, so that any one message fits
TELLING_MESSAGES = 100
