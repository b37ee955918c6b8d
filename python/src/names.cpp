// Makes Names from Python's strings and from NumPy's fixed-width ones.
#include <algorithm>

#include "pagerank/table.hpp"
#include "python/src/parts.hpp"

namespace pagerank::python {
namespace {

Names names_of_strings(const nb::list& strings) {
  Names names;
  for (const nb::handle string : strings) {
    Py_ssize_t size = 0;
    const char* text = PyUnicode_AsUTF8AndSize(string.ptr(), &size);
    if (text == nullptr) throw nb::python_error();
    names.add({text, static_cast<std::size_t>(size)});
  }
  return names;
}

void append_utf8(std::string& text, std::uint32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int tails = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text.push_back(static_cast<char>(0xFF80 >> tails | code >> 6 * tails));
  for (int tail = tails; tail-- > 0;)
    text.push_back(static_cast<char>(0x80 | (code >> 6 * tail & 0x3F)));
}

/// Each name has `width` code points, of which the last may be zeros.
Names names_of_code_points(const Array<std::uint32_t>& codes, std::size_t width) {
  Names names;
  std::string name;
  for (std::size_t first = 0; width != 0 && first + width <= codes.size(); first += width) {
    auto letters = span_of(codes).subspan(first, width);
    while (!letters.empty() && letters.back() == 0) letters = letters.first(letters.size() - 1);
    name.clear();
    for (const std::uint32_t code : letters) append_utf8(name, code);
    names.add(name);
  }
  return names;
}

/// Puts Names together again from their letters() and ends().
Names names_of_letters(const nb::bytes& letters, const Array<std::uint64_t>& ends) {
  Names names;
  const std::string_view all(letters.c_str(), letters.size());
  std::size_t start = 0;
  for (const std::uint64_t end : span_of(ends)) {
    names.add(all.substr(start, end - start));
    start = end;
  }
  return names;
}

Names names_at(const Names& all, const Array<std::int64_t>& places) {
  Names names;
  const auto views = all.views();
  for (const std::int64_t place : span_of(places)) names.add(views.at(place));
  return names;
}

nb::object places_of_missing(const Names& names) {
  std::vector<std::int64_t> places;
  const auto views = names.views();
  for (std::size_t place = 0; place < views.size(); ++place) {
    if (Table::is_missing(views[place])) places.push_back(static_cast<std::int64_t>(place));
  }
  return to_numpy(std::move(places));
}

}  // namespace

void bind_names(nb::module_& module) {
  nb::class_<Names>(module, "Names")
      .def_static("of_strings", names_of_strings)
      .def_static("of_code_points", names_of_code_points)
      .def_static("of_letters", names_of_letters)
      .def("__len__", &Names::size)
      .def("__getitem__", names_at)
      .def("letters",
           [](const Names& names) {
             return nb::bytes(names.letters().data(), names.letters().size());
           })
      .def("ends",
           [](const Names& names) {
             return to_numpy(std::vector<std::uint64_t>(names.ends().begin(), names.ends().end()));
           })
      .def("missing", places_of_missing)
      .def("first_empty",
           [](const Names& names) -> std::ptrdiff_t {
             const auto views = names.views();
             const auto found = std::ranges::find(views, std::string_view());
             return found == views.end() ? -1 : found - views.begin();
           })
      .def("tolist", [](const Names& names) {
        nb::list strings;
        for (const std::string_view name : names.views()) strings.append(to_text(name));
        return strings;
      });
}

}  // namespace pagerank::python
