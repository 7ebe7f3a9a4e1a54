/** What well-known vocabularies say about white space. This file is only data; lists are separated by spaces. */

export interface Vocabulary {
  /** Its elements' namespaces start with one of these. */
  readonly namespaces?: string;
  /** Elements in no namespace are its own if the DOCTYPE's public identifier matches this. */
  readonly publicId?: RegExp;
  /** They may be its own if the root has one of these names. That is a guess, so it only ever protects text. */
  readonly roots?: string;
  /** Elements in which all white space is data. */
  readonly verbatim?: string;
  /** Elements that may hold running text. `*` stands for all but those that hold only elements. */
  readonly text?: string;
  /** Elements that are part of running text, and so show that their parent holds some. They hold it themselves too. */
  readonly inline?: string;
  /** Elements that are shown on lines of their own, so that white space beside one, inside another, is not seen. */
  readonly blocks?: string;
  /** Elements that hold only elements. */
  readonly elementOnly?: string;
}

const XHTML: Vocabulary = {
  namespaces: "http://www.w3.org/1999/xhtml",
  publicId: /\/\/DTD X?HTML/,
  roots: "html p",
  verbatim: "pre textarea script style listing plaintext xmp",
  text: "*",
  inline: `a abbr b bdi bdo big br button cite code del dfn em font i img input ins kbd label mark q ruby s samp small
    span strike strong sub sup time tt u var wbr`,
  blocks: `address article aside blockquote body caption center dd details div dl dt fieldset figcaption figure footer
    form h1 h2 h3 h4 h5 h6 head header hgroup hr html legend li main menu nav ol p pre section summary table tbody td
    tfoot th thead tr ul`,
  elementOnly: "html head ul ol dl table thead tbody tfoot tr colgroup",
};

const SVG: Vocabulary = {
  namespaces: "http://www.w3.org/2000/svg",
  publicId: /\/\/DTD SVG/,
  roots: "svg",
  verbatim: "text textArea flowRoot",
  text: "title desc foreignObject flowDiv flowPara",
  inline: "tspan textPath tref altGlyph flowSpan",
};

const XAML: Vocabulary = {
  namespaces: `http://schemas.microsoft.com/winfx/2006/xaml/presentation http://schemas.microsoft.com/client/2007
    http://schemas.microsoft.com/netfx/ https://github.com/avaloniaui http://schemas.microsoft.com/dotnet/2021/maui
    http://xamarin.com/schemas/2014/forms`,
  text: `TextBlock TextBlock.Inlines SelectableTextBlock SelectableTextBlock.Inlines AccessText Paragraph
    Paragraph.Inlines Span.Inlines Bold.Inlines Italic.Inlines Underline.Inlines Hyperlink.Inlines FormattedString`,
  inline: "Run Span Bold Italic Underline Hyperlink LineBreak InlineUIContainer Figure Floater",
};

const XLIFF: Vocabulary = {
  namespaces: "urn:oasis:names:tc:xliff:document:",
  publicId: /\/\/DTD XLIFF/,
  roots: "xliff trans-unit",
  verbatim: "source target seg-source data",
  text: "note context",
  inline: "g x bx ex bpt ept ph it mrk sub pc sc ec sm em cp",
  elementOnly: "xliff file header body group trans-unit alt-trans unit segment ignorable notes",
};

const ANDROID_RESOURCES: Vocabulary = {
  roots: "resources",
  verbatim: "string",
  text: "item",
};

const DOCBOOK: Vocabulary = {
  namespaces: "http://docbook.org/ns/docbook",
  publicId: /DocBook/,
  roots: `book article chapter appendix preface part set section sect1 sect2 sect3 simplesect refentry refsect1
    refsection reference glossary bibliography variablelist itemizedlist para simpara`,
  verbatim: "address literallayout programlisting screen synopsis funcsynopsisinfo classsynopsisinfo",
  text: `para simpara title subtitle titleabbrev bridgehead term entry td th caption member seg segtitle attribution
    remark refpurpose refname refentrytitle refdescriptor refmiscinfo glossterm glosssee glossseealso primary secondary
    tertiary see seealso bibliomixed bibliomisc arg funcdef paramdef funcparams lineannotation label personname orgname
    holder releaseinfo revremark productname pubdate mathphrase`,
  inline: `abbrev acronym application citation citerefentry citetitle classname code command computeroutput constant
    emphasis envar filename firstterm foreignphrase function guibutton guiicon guilabel guimenu guimenuitem guisubmenu
    inlineequation inlinemediaobject keycap keycombo link literal markup menuchoice olink option optional phrase prompt
    quote replaceable subscript superscript systemitem tag sgmltag trademark ulink uri userinput wordasword xref`,
  elementOnly: `set book part article chapter appendix preface section sect1 sect2 sect3 sect4 sect5 refentry refsect1
    refsect2 refsection itemizedlist orderedlist variablelist procedure tgroup thead tbody`,
};

const DITA: Vocabulary = {
  publicId: /\/\/DTD .*DITA/,
  roots: "dita topic concept task reference glossentry glossgroup troubleshooting map bookmap",
  verbatim: "pre codeblock msgblock screen lines",
  text: `p title shortdesc abstract navtitle searchtitle linktext desc li sli dt dd dthd ddhd entry stentry note lq fn
    section sectiondiv bodydiv div example cmd info stepxmp stepresult stepsection tutorialinfo choice choption chdesc
    context prereq postreq result refsyn proptype propvalue propdesc pt pd glossterm glossdef alt indexterm itemgroup
    draft-comment mainbooktitle booktitlealt`,
  inline: `ph b i u tt sup sub line-through overline q cite term text tm xref codeph filepath uicontrol menucascade
    wintitle cmdname varname apiname option parmname synph msgph userinput systemoutput xmlelement xmlatt`,
  blocks: `section example li dd entry stentry note info context prereq postreq result refsyn abstract p ul ol dl sl fig
    table simpletable codeblock pre title`,
  elementOnly: "topic concept task reference body conbody taskbody refbody steps ul ol dl table tgroup thead tbody",
};

const TEI: Vocabulary = {
  namespaces: "http://www.tei-c.org/ns/",
  publicId: /\/\/TEI/,
  roots: "TEI TEI.2 teiCorpus",
  verbatim: "eg egXML code",
  text: `p ab l head item label cell note quote q said u s cl phr title author editor bibl byline dateline opener closer
    salute signed trailer speaker stage desc gloss term def orth form sense etym lem rdg line zone fw figDesc castItem
    role roleDesc titlePart docAuthor docDate docImprint publisher pubPlace addrLine resp change`,
  inline: `hi emph foreign mentioned soCalled seg w m c pc g choice sic corr orig reg abbr expan ex am add del subst
    supplied unclear damage surplus app persName placeName orgName rs name forename surname num measure ref`,
  elementOnly: "TEI teiCorpus teiHeader fileDesc titleStmt publicationStmt sourceDesc text front body back div",
};

const JATS: Vocabulary = {
  namespaces: "http://jats.nlm.nih.gov https://jats.nlm.nih.gov",
  publicId: /\/\/NLM\/\/DTD|JATS|BITS/,
  roots: "article book book-part book-part-wrapper sec",
  verbatim: "preformat code tex-math",
  text: `p title subtitle label article-title alt-title trans-title chapter-title journal-title source td th term kwd
    subject aff corresp collab string-name mixed-citation comment license-p copyright-statement funding-statement attrib
    verse-line speaker product chem-struct disp-formula meta-value institution addr-line`,
  inline: `bold italic underline overline strike monospace roman sans-serif sc sub sup named-content styled-content
    inline-formula inline-graphic abbrev`,
  elementOnly: "article front body back sec journal-meta article-meta ref-list list",
};

const ODF_TEXT: Vocabulary = {
  namespaces: "urn:oasis:names:tc:opendocument:xmlns:text: http://openoffice.org/2000/text",
  verbatim: "p h",
  text: "ruby-base ruby-text",
  inline: "span a s tab line-break meta meta-field ruby",
  elementOnly: "list list-item section",
};

const XSLT: Vocabulary = {
  namespaces: "http://www.w3.org/1999/XSL/Transform",
  verbatim: "text",
};

export const VOCABULARIES: readonly Vocabulary[] = [
  XHTML,
  SVG,
  XAML,
  XLIFF,
  ANDROID_RESOURCES,
  DOCBOOK,
  DITA,
  TEI,
  JATS,
  ODF_TEXT,
  XSLT,
];

/** What holds for elements in no namespace in every document. */
export const ANY_VOCABULARY: Vocabulary = {
  verbatim: "xsl:text pre literallayout programlisting screen",
};
