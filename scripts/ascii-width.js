// Stands in for string-width in the bundle. yargs lays out its help at every start, and the help is plain text, so the
// Unicode tables would be built for nothing.
export default function stringWidth(text) {
  return text.length;
}
