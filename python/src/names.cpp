// Makes Names from Python's strings and from NumPy's fixed-width ones.
#include <algorithm>

#include "pagerank/table.hpp"
#include "python/src/parts.hpp"

namespace pagerank::python {
namespace {

Names names_of_strings(const nb::list& strings) {
  const nb::tuple kept(strings);
  Names names{kept};
  names.views.reserve(kept.size());
  for (const nb::handle string : kept) {
    Py_ssize_t size = 0;
    const char* text = PyUnicode_AsUTF8AndSize(string.ptr(), &size);
    if (text == nullptr) throw nb::python_error();
    names.views.emplace_back(text, size);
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
  std::string text;
  std::vector<std::uint64_t> ends;
  for (std::size_t first = 0; width != 0 && first + width <= codes.size(); first += width) {
    auto letters = span_of(codes).subspan(first, width);
    while (!letters.empty() && letters.back() == 0) letters = letters.first(letters.size() - 1);
    for (const std::uint32_t code : letters) append_utf8(text, code);
    ends.push_back(text.size());
  }
  return names_between(nb::bytes(text.data(), text.size()), ends);
}

/// Returns the two parts from which of_letters() makes the names again.
nb::tuple letters_and_ends(const Names& names) {
  std::string text;
  std::vector<std::uint64_t> ends;
  for (const std::string_view name : names.views) ends.push_back(text.append(name).size());
  return nb::make_tuple(nb::bytes(text.data(), text.size()), to_numpy(std::move(ends)));
}

Names names_at(const Names& all, const Array<std::int64_t>& places) {
  Names names{all.owner};
  for (const std::int64_t place : span_of(places)) names.views.push_back(all.views.at(place));
  return names;
}

nb::object places_of_missing(const Names& names) {
  std::vector<std::int64_t> places;
  for (std::size_t place = 0; place < names.views.size(); ++place) {
    if (Table::is_missing(names.views[place])) places.push_back(static_cast<std::int64_t>(place));
  }
  return to_numpy(std::move(places));
}

}  // namespace

Names names_between(const nb::bytes& letters, std::span<const std::uint64_t> ends) {
  Names names{letters};
  names.views.reserve(ends.size());
  const std::string_view all(letters.c_str(), letters.size());
  std::size_t start = 0;
  for (const std::uint64_t end : ends) {
    names.views.push_back(all.substr(start, end - start));
    start = end;
  }
  return names;
}

void bind_names(nb::module_& module) {
  nb::class_<Names>(module, "Names")
      .def_static("of_strings", names_of_strings)
      .def_static("of_code_points", names_of_code_points)
      .def_static("of_letters",
                  [](const nb::bytes& letters, const Array<std::uint64_t>& ends) {
                    return names_between(letters, span_of(ends));
                  })
      .def("__len__", [](const Names& names) { return names.views.size(); })
      .def("__getitem__", names_at)
      .def("letters_and_ends", letters_and_ends)
      .def("missing", places_of_missing)
      .def("first_empty",
           [](const Names& names) -> std::ptrdiff_t {
             const auto found = std::ranges::find(names.views, std::string_view());
             return found == names.views.end() ? -1 : found - names.views.begin();
           })
      .def("tolist", [](const Names& names) {
        nb::list strings;
        for (const std::string_view name : names.views) strings.append(to_text(name));
        return strings;
      });
}

}  // namespace pagerank::python
