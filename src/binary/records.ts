/** The record types of MC-NBFX. */

export const enum RecordType {
  EndElement = 0x01,
  Comment = 0x02,
  Array = 0x03,
  ShortAttribute = 0x04,
  ShortXmlnsAttribute = 0x08,
  PrefixDictionaryAttributeA = 0x0c,
  PrefixAttributeA = 0x26,
  ShortElement = 0x40,
  PrefixDictionaryElementA = 0x44,
  PrefixElementA = 0x5e,
  PrefixElementZ = 0x77,
  ZeroText = 0x80,
  OneText = 0x82,
  FalseText = 0x84,
  TrueText = 0x86,
  Int8Text = 0x88,
  Int16Text = 0x8a,
  Int32Text = 0x8c,
  Int64Text = 0x8e,
  FloatText = 0x90,
  DoubleText = 0x92,
  DecimalText = 0x94,
  DateTimeText = 0x96,
  Chars8Text = 0x98,
  Bytes8Text = 0x9e,
  StartListText = 0xa4,
  EndListText = 0xa6,
  EmptyText = 0xa8,
  DictionaryText = 0xaa,
  UniqueIdText = 0xac,
  TimeSpanText = 0xae,
  UuidText = 0xb0,
  UInt64Text = 0xb2,
  BoolText = 0xb4,
  UnicodeChars8Text = 0xb6,
  QNameDictionaryText = 0xbc,
}

/**
 * Elements, attributes and declarations each start a block of four types, in which these bits say whether there is a
 * prefix string and whether the name (or the URI) is a dictionary id. The two blocks of one-letter prefixes follow.
 */
export const enum NameLayout {
  Prefixed = 1,
  FromDictionary = 2,
}

/** Added to a text record's type, it also ends the element. */
export const WITH_END_ELEMENT = 1;

export const LETTERS = 26;

export function isAttributeRecord(type: number): boolean {
  return type >= RecordType.ShortAttribute && type < RecordType.ShortElement;
}

export function isElementRecord(type: number): boolean {
  return type >= RecordType.ShortElement && type <= RecordType.PrefixElementZ;
}

export function isTextRecord(type: number): boolean {
  const isListMarkerVariant = type === RecordType.StartListText + 1 || type === RecordType.EndListText + 1;
  return type >= RecordType.ZeroText && type <= RecordType.QNameDictionaryText + 1 && !isListMarkerVariant;
}

export function letter(index: number): string {
  return String.fromCharCode(0x61 + index);
}

/** The position in the alphabet of a one-letter prefix; -1 for any other. */
export function letterIndex(prefix: string): number {
  const index = prefix.charCodeAt(0) - 0x61;
  return prefix.length === 1 && index >= 0 && index < LETTERS ? index : -1;
}

const TEXT_NAMES = (
  "Zero One False True Int8 Int16 Int32 Int64 Float Double Decimal DateTime Chars8 Chars16 Chars32 Bytes8 Bytes16 Bytes32 " +
  "StartList EndList Empty Dictionary UniqueId TimeSpan Uuid UInt64 Bool UnicodeChars8 UnicodeChars16 UnicodeChars32 QNameDictionary"
).split(" ");

/** The specification's name for a type byte. */
export function recordName(type: number): string {
  if (isTextRecord(type))
    return `${TEXT_NAMES[(type - RecordType.ZeroText) >> 1]}Text${type & WITH_END_ELEMENT ? "WithEndElement" : ""}`;
  if (!isAttributeRecord(type) && !isElementRecord(type))
    return [undefined, "EndElement", "Comment", "Array"][type] ?? "reserved";
  const kind = isElementRecord(type) ? "Element" : "Attribute";
  const lettered =
    type - (isElementRecord(type) ? RecordType.PrefixDictionaryElementA : RecordType.PrefixDictionaryAttributeA);
  if (lettered >= 0)
    return `Prefix${lettered < LETTERS ? "Dictionary" : ""}${kind}${letter(lettered % LETTERS).toUpperCase()}`;
  const isXmlns = kind === "Attribute" && type >= RecordType.ShortXmlnsAttribute;
  return `${type & NameLayout.Prefixed ? "" : "Short"}${type & NameLayout.FromDictionary ? "Dictionary" : ""}${isXmlns ? "Xmlns" : ""}${kind}`;
}
