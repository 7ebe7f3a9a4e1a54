import { MemorySource, type Source, TRUSTED } from "../../../resources/source.ts";

const SCHEMA = `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/XML/1998/namespace">
  <attribute name="lang">
    <simpleType>
      <union memberTypes="language">
        <simpleType><restriction base="string"><enumeration value=""/></restriction></simpleType>
      </union>
    </simpleType>
  </attribute>
  <attribute name="space">
    <simpleType>
      <restriction base="NCName"><enumeration value="default"/><enumeration value="preserve"/></restriction>
    </simpleType>
  </attribute>
  <attribute name="base" type="anyURI"/>
  <attribute name="id" type="ID"/>
  <attributeGroup name="specialAttrs">
    <attribute ref="xml:base"/><attribute ref="xml:lang"/><attribute ref="xml:space"/><attribute ref="xml:id"/>
  </attributeGroup>
</schema>`;

/** Declares the `xml:` attributes, for a schema that imports their namespace and has no local file for it. */
export function xmlNamespaceSchema(): Source {
  return new MemorySource(SCHEMA, { name: "<built-in xml.xsd>", uri: "xmlsmith:xml.xsd", authority: TRUSTED });
}
