export const FORMAT_CODES = {
  "format/left-alone":
    "The formatter did not lay out this content, for the reason that it gives. `--verbose` shows every such place.",
  "format/unencodable":
    "A string given to the library's `format` has a character that the encoding in its XML declaration cannot hold, in a place where no character reference can stand.",
};
