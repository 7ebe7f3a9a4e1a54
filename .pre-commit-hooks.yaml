# Written by `npm run generate`.
- id: xmlsmith-validate
  name: xmlsmith validate
  description: Validate XML files against their schemas.
  entry: xmlsmith validate
  language: node
  files: '(?i)\.(xml|xsd|xsl|xslt|rng|sch|nvdl|svg|xhtml|xht|mml|wsdl|wadl|xpl|xproc|xspec|rdf|owl|rss|atom|opml|kml|gpx|gml|tcx|xlf|xliff|tmx|tbx|dita|ditamap|ditaval|dbk|docbook|tei|odd|opf|ncx|smil|fo|fb2|musicxml|plist|entitlements|storyboard|xib|xcscheme|xcworkspacedata|csproj|vbproj|fsproj|vcxproj|sqlproj|proj|props|targets|nuspec|resx|xaml|axaml|slnx|wxs|wxi|wxl|vsixmanifest|appxmanifest|ruleset|runsettings|pom|fxml|jelly|jrxml|jnlp|tld|xmi|ecore|bpmn|dmn|scxml|graphml|dae|x3d|glade|qrc|xul|xbrl)$'
  exclude: '(^|/)\.xmlsmith/'
  require_serial: true
- id: xmlsmith-format
  name: xmlsmith format
  description: Re-indent XML files without changing their data.
  entry: xmlsmith format --write
  language: node
  files: '(?i)\.(xml|xsd|xsl|xslt|rng|sch|nvdl|svg|xhtml|xht|mml|wsdl|wadl|xpl|xproc|xspec|rdf|owl|rss|atom|opml|kml|gpx|gml|tcx|xlf|xliff|tmx|tbx|dita|ditamap|ditaval|dbk|docbook|tei|odd|opf|ncx|smil|fo|fb2|musicxml|plist|entitlements|storyboard|xib|xcscheme|xcworkspacedata|csproj|vbproj|fsproj|vcxproj|sqlproj|proj|props|targets|nuspec|resx|xaml|axaml|slnx|wxs|wxi|wxl|vsixmanifest|appxmanifest|ruleset|runsettings|pom|fxml|jelly|jrxml|jnlp|tld|xmi|ecore|bpmn|dmn|scxml|graphml|dae|x3d|glade|qrc|xul|xbrl)$'
  exclude: '(^|/)\.xmlsmith/'
  require_serial: true
