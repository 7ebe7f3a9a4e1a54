// What the page shows before anything is pasted.
export const DOCUMENT = `<library>
  <book id="b1">
    <title>Dune</title>
    <year>1965</year>
  </book>
  <book id="b2">
    <titel>Solaris</titel>
    <year>MCMLXI</year>
  </book>
</library>
`;

export const JOBS = {
  validate: {
    label: "Schema: XML Schema, RELAX NG, Schematron, NVDL or a DTD",
    program: `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
  <xs:element name="library">
    <xs:complexType>
      <xs:sequence>
        <xs:element name="book" type="Book" maxOccurs="unbounded"/>
      </xs:sequence>
    </xs:complexType>
  </xs:element>
  <xs:complexType name="Book">
    <xs:sequence>
      <xs:element name="title" type="xs:string"/>
      <xs:element name="year" type="xs:gYear"/>
    </xs:sequence>
    <xs:attribute name="id" type="xs:ID" use="required"/>
  </xs:complexType>
</xs:schema>
`,
  },
  transform: {
    label: "Stylesheet: XSLT 1.0 or 3.0",
    program: `<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="html" indent="yes"/>
  <xsl:template match="library">
    <ul><xsl:apply-templates select="book"/></ul>
  </xsl:template>
  <xsl:template match="book" expand-text="yes">
    <li>{*[1]} ({year})</li>
  </xsl:template>
</xsl:stylesheet>
`,
  },
  query: { label: "Expression: XPath 3.1", program: "//book[title] ! (title, map { 'id': string(@id) })\n" },
};
