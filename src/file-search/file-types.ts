/** Which files are XML documents: by their extensions, and where those leave it open by their first bytes. */
import { dirname, join } from "node:path";
import { Fault } from "../diagnostics/finding.ts";
import type { Files } from "../resources/files.ts";
import type { Source } from "../resources/source.ts";
import { detectFormat } from "../text/detect-encoding.ts";

/** Always XML. */
export const XML_EXTENSIONS: readonly string[] = (
  "xml xsd xsl xslt rng nvdl svg svgz xhtml xht wsdl wadl xpl xproc xspec rdf rss atom opml kml gpx tcx " +
  "xlf xliff tmx tbx dita ditamap ditaval dbk docbook tei odd opf ncx smil fo fb2 musicxml entitlements " +
  "storyboard xib xcscheme xcworkspacedata csproj vbproj fsproj vcxproj sqlproj proj props targets nuspec resx xaml " +
  "axaml slnx wxs wxi wxl vsixmanifest appxmanifest ruleset runsettings pom fxml jelly jrxml jnlp tld xmi ecore " +
  "bpmn dmn scxml graphml dae x3d glade qrc xul xbrl " +
  "projitems shproj wixproj wapproj sfproj ccproj dcproj njsproj pyproj esproj vcxitems pubxml resw natvis vsct " +
  "vstemplate edmx dbml ps1xml psc1 admx adml xcprivacy xcsettings xccheckout stringsdict sdef urdf xacro srdf " +
  "mei mscx bookmap sdlxliff mxliff ttml xspf mpd iml xjb xsp wsdd gir kcfg gresource osm sld qgs csl cml sbml " +
  "drawio fodt fods fodp fodg arxml mxml"
).split(" ");

/** Often XML and often something else. Such a file is XML if it starts with markup. */
export const AMBIGUOUS_EXTENSIONS: readonly string[] = (
  "config ts ui launch manifest plist sch gml owl mml settings dotsettings filters user policy rc sdf world " +
  "project classpath cproject tmlanguage tmtheme page menu"
).split(" ");

/**
 * Never an XML document, whatever they start with. Source code and media are most of a repository, and are not opened.
 * Templates, parts of a DTD and leftovers may start as a document does.
 */
const OTHER_EXTENSIONS = (
  "c h cc cpp cxx hh hpp hxx m mm s asm cs vb fs java kt kts scala groovy gradle clj swift go rs zig d dart py pyi " +
  "rb pl pm lua r jl hs ml mli ex exs erl el js mjs cjs jsx mts cts tsx vue svelte astro css scss sass less sh bash " +
  "bat cmd ps1 sql proto cmake mk tf json jsonc jsonl yaml yml toml ini properties lock csv tsv txt md mdx rst adoc " +
  "tex po pot log snap patch diff png jpg jpeg gif webp avif ico icns bmp tif tiff psd pdf mp3 mp4 wav ogg webm mov " +
  "ttf otf woff woff2 eot zip gz tgz bz2 xz zst 7z tar jar war class pyc o a so dll dylib lib exe pdb wasm " +
  "php phtml jsp erb ejs j2 jinja jinja2 twig liquid njk hbs handlebars mustache ftl vm tt tpl tmpl template cshtml " +
  "razor gotmpl eex dtd ent mod rnc xq xql xqm xquery xqy bak orig rej tmp swp swo"
).split(" ");

export const SCHEMA_EXTENSIONS: readonly string[] = ["dtd", "xsd", "rng", "rnc", "nvdl", "sch"];

export type NameVerdict = "xml" | "ambiguous" | "unknown" | "other";

let verdicts: Map<string, NameVerdict> | undefined;

/** In lower case, and without its dot. */
function extensionOf(path: string): string {
  const extension = path.slice(path.lastIndexOf(".") + 1);
  return extension === path || /[\\/]/.test(extension) ? "" : extension.toLowerCase();
}

export function hasExtension(path: string, extensions: readonly string[]): boolean {
  return extensions.includes(extensionOf(path));
}

/** What a file's name says of its content. */
export function verdictOfName(path: string): NameVerdict {
  if (path.endsWith(".xml")) return "xml";
  if (/\.gz$/i.test(path) && verdictOfName(path.slice(0, -".gz".length)) === "xml") return "xml";
  if (verdicts === undefined) {
    verdicts = new Map();
    for (const extension of XML_EXTENSIONS) verdicts.set(extension, "xml");
    for (const extension of AMBIGUOUS_EXTENSIONS) verdicts.set(extension, "ambiguous");
    for (const extension of OTHER_EXTENSIONS) verdicts.set(extension, "other");
  }
  // Editors' backups, and what only TypeScript is called.
  if (/[~#]$|\.(d|test|spec)\.ts$/.test(path)) return "other";
  return verdicts.get(extensionOf(path)) ?? "unknown";
}

/** Qt's translations end in a language, as `app_pt_BR.ts` does, or have a folder that says what they are. */
const LIKE_A_TRANSLATION =
  /(^|[\\/_.-])[a-z]{2,3}([_@-]([a-z]{2}|\d{3}|latn|latin|cyrl|hans|hant))?\.ts$|i18n|l10n|transl|locale|lang/i;

/** Tells the `.ts` files that need not be opened: a TypeScript project has thousands. */
export function typeScriptTest(files: Files): (path: string) => boolean {
  const projects = new Map<string, boolean>();
  const isInProject = (folder: string): boolean => {
    let found = projects.get(folder);
    if (found === undefined) {
      const isTop = folder === dirname(folder);
      found = files.exists(join(folder, "tsconfig.json")) || (!isTop && isInProject(dirname(folder)));
      projects.set(folder, found);
    }
    return found;
  };
  return (path) => path.endsWith(".ts") && isInProject(dirname(path)) && !LIKE_A_TRANSLATION.test(path);
}

const HEAD_LENGTH = 1024;
let headBuffer: Buffer | undefined;
/** "<", white space, the start of a byte-order mark, or the zero of a wide encoding. */
const FIRST_BYTES = [0x3c, 0x20, 0x09, 0x0a, 0x0d, 0xef, 0xfe, 0xff, 0];
const DECLARATION = /^\s*<\?xml\s/;
/** A comment, a DOCTYPE, or a name that goes on as in a start tag: `<VirtualHost *:80>` and `<T>(x)` do not. */
const MARKUP = /^\s*<(!--|!DOCTYPE\s|\?xml|[\p{L}_][\p{L}\p{N}_.:-]*(\s*\/>|\s*>(?!\()|\s+[\p{L}_][^\s=<>]*\s*=))/u;
/** What HTML and the templates that look like it do not start with. */
const MARKUP_OF_XML_ALONE =
  /^\s*(<!--([^-]|-[^-])*-->\s*)*<(!DOCTYPE\s+(?!html|HTML)|(?!html)[\w.:-]+\s([^<>]*\s)?xmlns[:=])/;

/** Whether a file starts as XML does. One that cannot be read counts if its name is `ambiguous`, so that it is reported. */
export function startsAsXml(open: () => Source, name: "ambiguous" | "unknown"): boolean {
  headBuffer ??= Buffer.allocUnsafe(HEAD_LENGTH);
  let length: number;
  try {
    const reader = open().open();
    try {
      length = reader.read(headBuffer, 0, HEAD_LENGTH);
    } finally {
      reader.close();
    }
  } catch (error) {
    if (error instanceof Fault) return name === "ambiguous";
    throw error;
  }
  if (length === 0 || !FIRST_BYTES.includes(headBuffer[0])) return false;
  const head = headBuffer.subarray(0, length);
  const format = detectFormat(head, true, { plainText: true });
  const text = format?.encoding.createDecoder()(head.subarray(format.markLength)) ?? "";
  return DECLARATION.test(text) || (name === "ambiguous" ? MARKUP : MARKUP_OF_XML_ALONE).test(text);
}

/** What a folder gives under `--html`. */
export const HTML_EXTENSIONS: readonly string[] = ["html", "htm", "xhtml"];
