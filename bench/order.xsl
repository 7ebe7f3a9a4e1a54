<!-- A receipt for an order. It is in the part of XSLT that versions 1.0 and 3.0 share. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:o="urn:example:order"
                exclude-result-prefixes="o">
  <xsl:output method="xml" omit-xml-declaration="yes"/>

  <xsl:template match="o:order">
    <article id="{@id}" class="receipt {@status}">
      <h1>Order <xsl:value-of select="@id"/> of <xsl:value-of select="substring(o:placed, 1, 10)"/></h1>
      <xsl:apply-templates select="o:customer"/>
      <table>
        <xsl:apply-templates select="o:line">
          <xsl:sort select="o:price" data-type="number" order="descending"/>
        </xsl:apply-templates>
      </table>
      <p><xsl:value-of select="sum(o:line/o:quantity)"/> items in <xsl:value-of select="count(o:line)"/> lines</p>
      <xsl:if test="@status = 'open'"><p>Please pay within 30 days.</p></xsl:if>
    </article>
  </xsl:template>

  <xsl:template match="o:customer">
    <address><a href="mailto:{o:email}"><xsl:value-of select="o:name"/></a></address>
  </xsl:template>

  <xsl:template match="o:line">
    <tr>
      <td><xsl:value-of select="position()"/></td>
      <td><xsl:value-of select="concat(@sku, ': ', o:description)"/></td>
      <td><xsl:value-of select="format-number(o:quantity * o:price, '#,##0.00')"/></td>
    </tr>
  </xsl:template>
</xsl:stylesheet>
