<?xml version="1.0" encoding="UTF-8"?>
{% macro contents(cell, page, width) %}
  {% if cell.picture in prints %}
    {% set across, down = prints[cell.picture].fitted(width - 2 * PADDING, cell.picture.height) %}
<text:p text:style-name="centre{{ page.width }}"><draw:frame draw:style-name="picture" text:anchor-type="as-char" svg:width="{{ across | round(1) }}mm" svg:height="{{ down | round(1) }}mm"><draw:image xlink:href="{{ links[cell.picture] }}" xlink:type="simple" xlink:show="embed" xlink:actuate="onLoad"/></draw:frame></text:p>
  {% elif cell.picture %}
<text:p text:style-name="centre{{ page.width }}">{{ t("paper.missing_photo") }}</text:p>
  {% endif %}
  {% for line in cell.text.split("\n") %}
<text:p text:style-name="{{ cell.style }}{{ page.width }}">{{ line | spaced }}</text:p>
  {% endfor %}
{% endmacro %}
{% macro table_rows(rows, table, page, grid) %}
  {% for row in rows %}
<table:table-row table:style-name="row{{ shapes[shape_of(row)] }}">
    {% for column, cell in model.placed(row) %}
<table:table-cell office:value-type="string" table:style-name="{{ 'bare' if not table.ruled else 'shaded' if cell.style == 'label' else 'ruled' }}"{% if cell.span > 1 %} table:number-columns-spanned="{{ cell.span }}"{% endif %}>
{{ contents(cell, page, grid[column:column + cell.span] | sum if cell.picture else 0) }}</table:table-cell>{{ ("<table:covered-table-cell/>" * (cell.span - 1)) | safe }}
    {% endfor %}
</table:table-row>
  {% endfor %}
{% endmacro %}
<office:document-content {% include "namespaces.xml" %}>
<office:automatic-styles>
  {% for layout in layouts %}
  <style:style style:name="start{{ layout.width }}" style:family="paragraph" style:parent-style-name="heading" style:master-page-name="sheet{{ layout.width }}">
    <style:paragraph-properties style:page-number="1"/>
  </style:style>
  {% endfor %}
  {% for grid, number in grids.items() %}
  <style:style style:name="grid{{ number }}" style:family="table">
    <style:table-properties style:width="{{ grid | sum | round(1) }}mm" table:align="margins" fo:margin-top="2mm" table:border-model="collapsing"/>
  </style:style>
    {% for width in grid %}
  <style:style style:name="grid{{ number }}.{{ loop.index }}" style:family="table-column">
    <style:table-column-properties style:column-width="{{ width }}mm" style:rel-column-width="{{ (width * 100) | int }}*"/>
  </style:style>
    {% endfor %}
  {% endfor %}
  {% for (height, whole), number in shapes.items() %}
  <style:style style:name="row{{ number }}" style:family="table-row">
    <style:table-row-properties style:min-row-height="{{ height }}mm" fo:keep-together="{{ 'always' if whole else 'auto' }}"/>
  </style:style>
  {% endfor %}
  {% for name, border, shade, above in [("ruled", "0.5pt solid #000000", "transparent", 1.2), ("shaded", "0.5pt solid #000000", "#f3f3f3", 1.2), ("bare", "none", "transparent", 0.4)] %}
  <style:style style:name="{{ name }}" style:family="table-cell">
    <style:table-cell-properties style:vertical-align="middle" fo:border="{{ border }}" fo:background-color="{{ shade }}"
      fo:padding-left="{{ PADDING }}mm" fo:padding-right="{{ PADDING }}mm" fo:padding-top="{{ above }}mm" fo:padding-bottom="{{ above }}mm"/>
  </style:style>
  {% endfor %}
  <style:style style:name="picture" style:family="graphic">
    <style:graphic-properties style:vertical-pos="top" style:vertical-rel="baseline"/>
  </style:style>
</office:automatic-styles>
<office:body>
<office:text>
{% for page in pages %}
  {% set page_number = loop.index %}
<text:p text:style-name="start{{ page.width }}">{{ page.heading }}</text:p>
<text:h text:style-name="title" text:outline-level="1">{{ page.title }}</text:h>
  {% for table in page.tables if table.rows %}
    {% set grid = grid_of(page, table) %}
    {% if table.caption %}
<text:p text:style-name="caption">{{ table.caption }}</text:p>
    {% endif %}
<table:table table:name="table{{ page_number }}_{{ loop.index }}" table:style-name="grid{{ grids[grid] }}">
    {% for width in grid %}
<table:table-column table:style-name="grid{{ grids[grid] }}.{{ loop.index }}"/>
    {% endfor %}
    {% if table.head %}
<table:table-header-rows>{{ table_rows(table.rows[:table.head], table, page, grid) }}</table:table-header-rows>
    {% endif %}
{{ table_rows(table.rows[table.head:], table, page, grid) }}</table:table>
  {% endfor %}
{% endfor %}
</office:text>
</office:body>
</office:document-content>
