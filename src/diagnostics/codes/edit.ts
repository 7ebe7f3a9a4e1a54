export const EDIT_CODES = {
  "edit/ill-formed":
    "An edit would leave the document ill-formed, as by repeating an attribute, using an undeclared prefix or deleting the root. Nothing is written. The place shown is in the edited text.",
  "edit/no-match": "An edit's expression selects nothing, so nothing is written. `--allow-no-match` accepts that.",
  "edit/not-written":
    "A selected node is not written out in the file: it comes from an entity, an attribute default or an inclusion. Edit it where it is written, or replace the content of the element around it.",
  "edit/unencodable":
    "The file's encoding cannot hold a character in a place where no character reference can stand, or cannot take the edit without a change to other bytes. Convert the file to UTF-8.",
  "edit/would-change": "Under `edit --check`, the edits would change this file.",
  "edit/wrong-target":
    "An edit's expression selects something that the edit does not apply to, such as a number, or an attribute for `--append`.",
};
