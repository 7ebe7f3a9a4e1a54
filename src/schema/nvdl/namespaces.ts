export const NVDL_NAMESPACE = "http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0";
/** The namespace of `placeholder` and `virtualElement`. */
export const INSTANCE_NAMESPACE = "http://purl.oclc.org/dsdl/nvdl/ns/instance/1.0";
/** The namespace of the schemas `allow` and `reject`. */
export const PREDEFINED_NAMESPACE = "http://purl.oclc.org/dsdl/nvdl/ns/predefinedSchema/1.0";
