<!-- Mostly function calls, integers, sequences and maps: writes arithmetic expressions, and parses and evaluates each. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:f="urn:calculator" expand-text="yes">
  <xsl:output method="text"/>
  <xsl:param name="count" as="xs:integer" select="2500"/>
  <xsl:variable name="modulus" as="xs:integer" select="1000003"/>
  <xsl:variable name="precedence" as="map(xs:integer, xs:integer)" select="map { 43: 1, 45: 1, 42: 2 }"/>

  <xsl:function name="f:write" as="xs:string">
    <xsl:param name="seed" as="xs:integer"/>
    <xsl:param name="depth" as="xs:integer"/>
    <xsl:variable name="next" select="($seed * 7919 + 13) mod $modulus"/>
    <xsl:sequence select="
      if ($depth eq 0) then string($next mod 1000)
      else '(' || f:write($next, $depth - 1) || ('+', '-', '*')[$next mod 3 + 1] || f:write($next + 1, $depth - 1) || ')'"/>
  </xsl:function>

  <!-- Each parsing function gives a value and the position after it. -->
  <xsl:function name="f:number" as="map(xs:string, xs:integer)">
    <xsl:param name="codes" as="xs:integer*"/>
    <xsl:param name="at" as="xs:integer"/>
    <xsl:param name="value" as="xs:integer"/>
    <xsl:variable name="code" select="$codes[$at]"/>
    <xsl:sequence select="
      if ($code ge 48 and $code le 57) then f:number($codes, $at + 1, $value * 10 + $code - 48)
      else map { 'value': $value, 'at': $at }"/>
  </xsl:function>

  <xsl:function name="f:primary" as="map(xs:string, xs:integer)">
    <xsl:param name="codes" as="xs:integer*"/>
    <xsl:param name="at" as="xs:integer"/>
    <xsl:choose>
      <xsl:when test="$codes[$at] eq 40">
        <xsl:variable name="inner" select="f:operators($codes, f:primary($codes, $at + 1), 1)"/>
        <xsl:sequence select="map:put($inner, 'at', $inner?at + 1)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:sequence select="f:number($codes, $at, 0)"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <xsl:function name="f:operators" as="map(xs:string, xs:integer)">
    <xsl:param name="codes" as="xs:integer*"/>
    <xsl:param name="left" as="map(xs:string, xs:integer)"/>
    <xsl:param name="lowest" as="xs:integer"/>
    <xsl:variable name="operator" select="($codes[$left?at], 0)[1]"/>
    <xsl:variable name="level" select="$precedence($operator)"/>
    <xsl:choose>
      <xsl:when test="$level ge $lowest">
        <xsl:variable name="right" select="f:operators($codes, f:primary($codes, $left?at + 1), $level + 1)"/>
        <xsl:variable name="value" select="
          if ($operator eq 43) then $left?value + $right?value
          else if ($operator eq 45) then $left?value - $right?value
          else $left?value * $right?value"/>
        <xsl:sequence select="f:operators($codes, map { 'value': $value mod $modulus, 'at': $right?at }, $lowest)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:sequence select="$left"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <xsl:function name="f:fibonacci" as="xs:integer">
    <xsl:param name="n" as="xs:integer"/>
    <xsl:sequence select="if ($n lt 2) then $n else f:fibonacci($n - 1) + f:fibonacci($n - 2)"/>
  </xsl:function>

  <xsl:template match="/">
    <xsl:iterate select="1 to $count">
      <xsl:param name="tally" as="map(xs:integer, xs:integer)" select="map {}"/>
      <xsl:on-completion>{map:size($tally)} {sum(map:keys($tally) ! (. * $tally(.)))} {f:fibonacci(30)}&#10;</xsl:on-completion>
      <xsl:variable name="key" select="f:primary(string-to-codepoints(f:write(., 7)), 1)?value mod 997"/>
      <xsl:next-iteration>
        <xsl:with-param name="tally" select="map:put($tally, $key, ($tally($key), 0)[1] + 1)"/>
      </xsl:next-iteration>
    </xsl:iterate>
  </xsl:template>
</xsl:stylesheet>
