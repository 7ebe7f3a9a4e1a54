# Written by `npm run generate`.
- id: xmlsmith-validate
  name: xmlsmith validate
  description: Validate XML files against their schemas.
  entry: xmlsmith validate --skip-non-xml
  language: node
  files: '(?i)\.(xml|xsd|xsl|xslt|rng|nvdl|svg|svgz|xhtml|xht|wsdl|wadl|xpl|xproc|xspec|rdf|rss|atom|opml|kml|gpx|tcx|xlf|xliff|tmx|tbx|dita|ditamap|ditaval|dbk|docbook|tei|odd|opf|ncx|smil|fo|fb2|musicxml|entitlements|storyboard|xib|xcscheme|xcworkspacedata|csproj|vbproj|fsproj|vcxproj|sqlproj|proj|props|targets|nuspec|resx|xaml|axaml|slnx|wxs|wxi|wxl|vsixmanifest|appxmanifest|ruleset|runsettings|pom|fxml|jelly|jrxml|jnlp|tld|xmi|ecore|bpmn|dmn|scxml|graphml|dae|x3d|glade|qrc|xul|xbrl|projitems|shproj|wixproj|wapproj|sfproj|ccproj|dcproj|njsproj|pyproj|esproj|vcxitems|pubxml|resw|natvis|vsct|vstemplate|edmx|dbml|ps1xml|psc1|admx|adml|xcprivacy|xcsettings|xccheckout|stringsdict|sdef|urdf|xacro|srdf|mei|mscx|bookmap|sdlxliff|mxliff|ttml|xspf|mpd|iml|xjb|xsp|wsdd|gir|kcfg|gresource|osm|sld|qgs|csl|cml|sbml|drawio|fodt|fods|fodp|fodg|arxml|mxml|config|ts|ui|launch|manifest|plist|sch|gml|owl|mml|settings|dotsettings|filters|user|policy|rc|sdf|world|project|classpath|cproject|tmlanguage|tmtheme|page|menu)$'
  exclude: '(^|/)\.xmlsmith/'
  require_serial: true
- id: xmlsmith-format
  name: xmlsmith format
  description: Re-indent XML files without changing their data.
  entry: xmlsmith format --write --skip-non-xml
  language: node
  files: '(?i)\.(xml|xsd|xsl|xslt|rng|nvdl|svg|svgz|xhtml|xht|wsdl|wadl|xpl|xproc|xspec|rdf|rss|atom|opml|kml|gpx|tcx|xlf|xliff|tmx|tbx|dita|ditamap|ditaval|dbk|docbook|tei|odd|opf|ncx|smil|fo|fb2|musicxml|entitlements|storyboard|xib|xcscheme|xcworkspacedata|csproj|vbproj|fsproj|vcxproj|sqlproj|proj|props|targets|nuspec|resx|xaml|axaml|slnx|wxs|wxi|wxl|vsixmanifest|appxmanifest|ruleset|runsettings|pom|fxml|jelly|jrxml|jnlp|tld|xmi|ecore|bpmn|dmn|scxml|graphml|dae|x3d|glade|qrc|xul|xbrl|projitems|shproj|wixproj|wapproj|sfproj|ccproj|dcproj|njsproj|pyproj|esproj|vcxitems|pubxml|resw|natvis|vsct|vstemplate|edmx|dbml|ps1xml|psc1|admx|adml|xcprivacy|xcsettings|xccheckout|stringsdict|sdef|urdf|xacro|srdf|mei|mscx|bookmap|sdlxliff|mxliff|ttml|xspf|mpd|iml|xjb|xsp|wsdd|gir|kcfg|gresource|osm|sld|qgs|csl|cml|sbml|drawio|fodt|fods|fodp|fodg|arxml|mxml|config|ts|ui|launch|manifest|plist|sch|gml|owl|mml|settings|dotsettings|filters|user|policy|rc|sdf|world|project|classpath|cproject|tmlanguage|tmtheme|page|menu)$'
  exclude: '(^|/)\.xmlsmith/'
  require_serial: true
