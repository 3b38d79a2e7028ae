# Writes OUTPUT, a source file that holds every header below the folder HEADERS.
file(GLOB_RECURSE names RELATIVE "${HEADERS}" "${HEADERS}/*.h")
set(entries "")
foreach(name IN LISTS names)
  file(READ "${HEADERS}/${name}" text)
  string(APPEND entries "{\"${name}\", R\"header(${text})header\"},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"headers.h\"
std::span<const ellipsa::frontend::Header> ellipsa::frontend::built_in_headers() {
  static constexpr Header headers[] = {\n${entries}};
  return headers;
}
")
