<?xml version="1.0" encoding="UTF-8"?>
{% macro paragraph_style(name, points, alignment="start", more="") %}
<style:style style:name="{{ name }}" style:family="paragraph">
  <style:paragraph-properties fo:text-align="{{ alignment }}" {{ more | safe }}/>
  <style:text-properties fo:font-size="{{ points }}pt" style:font-size-asian="{{ points }}pt" style:font-size-complex="{{ points }}pt"/>
</style:style>
{% endmacro %}
<office:document-styles {% include "namespaces.xml" %}>
<office:font-face-decls>
  <style:font-face style:name="kai" svg:font-family="標楷體"/>
  <style:font-face style:name="roman" svg:font-family="'Times New Roman'" style:font-family-generic="roman"/>
</office:font-face-decls>
<office:styles>
  <style:default-style style:family="paragraph">
    <style:paragraph-properties style:line-break="strict" style:text-autospace="none"/>
    <style:text-properties style:font-name="roman" style:font-name-asian="kai"
      fo:language="en" fo:country="US" style:language-asian="zh" style:country-asian="TW"/>
  </style:default-style>
  {{ paragraph_style("heading", model.HEADING_POINTS, "center") }}
  {{ paragraph_style("title", model.TITLE_POINTS, "center") }}
  {{ paragraph_style("caption", 12, more='fo:keep-with-next="always" fo:margin-top="2mm"') }}
  {{ paragraph_style("footer", model.FOOTER_POINTS, "end") }}
  {% for layout in layouts %}
    {% for style in styles %}
      {% set alignment = {"centre": "center", "label": "center", "right": "end"}.get(style, "start") %}
  {{ paragraph_style(style ~ layout.width, layout.points(style), alignment) }}
    {% endfor %}
  {% endfor %}
</office:styles>
<office:automatic-styles>
  {% for layout in layouts %}
  <style:page-layout style:name="layout{{ layout.width }}">
    <style:page-layout-properties fo:page-width="{{ layout.size[0] }}mm" fo:page-height="{{ layout.size[1] }}mm"
      style:print-orientation="{{ 'landscape' if layout.landscape else 'portrait' }}"
      fo:margin-top="{{ model.MARGIN }}mm" fo:margin-bottom="10mm"
      fo:margin-left="{{ model.MARGIN }}mm" fo:margin-right="{{ model.MARGIN }}mm"/>
    <style:footer-style><style:header-footer-properties fo:min-height="7mm" fo:margin-top="3mm"/></style:footer-style>
  </style:page-layout>
  {% endfor %}
</office:automatic-styles>
<office:master-styles>
  {% set before, after = t("paper.sheet", number="\n").split("\n") %}
  {% for layout in layouts %}
  <style:master-page style:name="sheet{{ layout.width }}" style:page-layout-name="layout{{ layout.width }}">
    <style:footer>
      <text:p text:style-name="footer"><text:chapter text:display="name" text:outline-level="1">{{ pages[0].title }}</text:chapter>　{{ before }}<text:page-number text:select-page="current">1</text:page-number>{{ after }}</text:p>
    </style:footer>
  </style:master-page>
  {% endfor %}
</office:master-styles>
</office:document-styles>
