// Columns of numbers or names from an Arrow stream, as Polars, pyarrow and others export it.
#include <algorithm>
#include <cstring>
#include <deque>

#include "pagerank/error.hpp"
#include "python/src/arrow_abi.hpp"
#include "python/src/parts.hpp"

namespace pagerank::python {
namespace {

template <class T>
T item(const ArrowArray& array, int buffer, std::int64_t row) {
  T value;
  std::memcpy(&value, static_cast<const T*>(array.buffers[buffer]) + array.offset + row,
              sizeof value);
  return value;
}

bool is_null(const ArrowArray& array, std::int64_t row) {
  if (array.null_count == 0 || array.n_buffers == 0) return false;
  const auto* valid = static_cast<const std::uint8_t*>(array.buffers[0]);
  const std::int64_t bit = array.offset + row;
  return valid != nullptr && (valid[bit / 8] >> bit % 8 & 1) == 0;
}

/// `type` is the first letter of a format of numbers.
template <class As>
As number_at(char type, const ArrowArray& array, std::int64_t row) {
  switch (type) {
    case 'c':
      return static_cast<As>(int{item<std::int8_t>(array, 1, row)});
    case 'C':
      return static_cast<As>(item<std::uint8_t>(array, 1, row));
    case 's':
      return static_cast<As>(item<std::int16_t>(array, 1, row));
    case 'S':
      return static_cast<As>(item<std::uint16_t>(array, 1, row));
    case 'i':
      return static_cast<As>(item<std::int32_t>(array, 1, row));
    case 'I':
      return static_cast<As>(item<std::uint32_t>(array, 1, row));
    case 'l':
      return static_cast<As>(item<std::int64_t>(array, 1, row));
    case 'L':
      return static_cast<As>(item<std::uint64_t>(array, 1, row));
    case 'f':
      return static_cast<As>(item<float>(array, 1, row));
    default:
      return static_cast<As>(item<double>(array, 1, row));
  }
}

template <class Offset>
std::string_view text_between_offsets(const ArrowArray& array, std::int64_t row) {
  const auto start = item<Offset>(array, 1, row);
  return {static_cast<const char*>(array.buffers[2]) + start,
          static_cast<std::size_t>(item<Offset>(array, 1, row + 1) - start)};
}

/// `type` is the first letter of a format of strings.
std::string_view text_at(char type, const ArrowArray& array, std::int64_t row) {
  if (type == 'u') return text_between_offsets<std::int32_t>(array, row);
  if (type == 'U') return text_between_offsets<std::int64_t>(array, row);
  struct View {
    std::uint32_t size, prefix, buffer, start;
  };
  const auto view = item<View>(array, 1, row);
  if (view.size > 12)
    return {static_cast<const char*>(array.buffers[2 + view.buffer]) + view.start, view.size};
  const View* place = static_cast<const View*>(array.buffers[1]) + array.offset + row;
  return {reinterpret_cast<const char*>(place) + sizeof view.size, view.size};
}

/// All batches of a stream. They are views of the exporter's memory, as a rule.
struct Batches {
  ArrowOwner<ArrowSchema> schema;
  std::deque<ArrowOwner<ArrowArray>> arrays;
  std::vector<std::int64_t> starts{0};  // Of each one's rows, and the end.
};

class ArrowColumn {
 public:
  /// `child` is -1 where the stream is one column and no table.
  ArrowColumn(std::shared_ptr<const Batches> batches, std::int64_t child)
      : batches_(std::move(batches)),
        child_(child),
        schema_(child < 0 ? &batches_->schema : batches_->schema.children[child]),
        format_((schema_->dictionary != nullptr ? schema_->dictionary : schema_)->format) {}

  [[nodiscard]] std::int64_t size() const { return batches_->starts.back(); }
  [[nodiscard]] nb::object name() const {
    return to_text(schema_->name != nullptr ? schema_->name : "");
  }
  [[nodiscard]] nb::object format() const { return to_text(format_); }

  /// As NumPy's: 'i', 'u', 'f' or 'U'. '?' for a type that is not read.
  [[nodiscard]] char kind() const {
    if (format_ == "u" || format_ == "U" || format_ == "vu") return 'U';
    if (format_ == "f" || format_ == "g") return 'f';
    if (format_ == "L") return 'u';
    return format_.size() == 1 && std::strchr("cCsSiIl", format_[0]) != nullptr ? 'i' : '?';
  }

  /// -1 if there is none.
  [[nodiscard]] std::int64_t first_null() const {
    if (format_ == "n") return size() == 0 ? -1 : 0;  // The type that holds only nulls.
    std::int64_t row = 0;
    const bool complete = for_each(0, size(), [&](const ArrowArray&, std::int64_t) { ++row; });
    return complete ? -1 : row;
  }

  /// An array of numbers, or Names.
  [[nodiscard]] nb::object part(std::int64_t start, std::int64_t stop) const {
    if (kind() == 'i') return numbers<std::int64_t>(start, stop);
    if (kind() == 'u') return numbers<std::uint64_t>(start, stop);
    if (format_ == "f") return numbers<float>(start, stop);
    if (kind() == 'f') return numbers<double>(start, stop);
    if (kind() != 'U') throw InputError("an Arrow column holds neither numbers nor names");
    Names names;
    for_each(start, stop, [&](const ArrowArray& array, std::int64_t row) {
      names.add(text_at(format_[0], array, row));
    });
    return nb::cast(std::move(names));
  }

 private:
  /// Calls `visit(array, row)` with the place of each value. Stops and returns false at a null.
  template <class Visit>
  bool for_each(std::int64_t start, std::int64_t stop, Visit visit) const {
    const std::vector<std::int64_t>& starts = batches_->starts;
    auto index = std::ranges::upper_bound(starts, start) - starts.begin() - 1;
    for (stop = std::min(stop, size()); start < stop; ++index) {
      const ArrowArray& batch = batches_->arrays.at(index);
      const ArrowArray& column = child_ < 0 ? batch : *batch.children[child_];
      const ArrowArray& values = schema_->dictionary != nullptr ? *column.dictionary : column;
      for (; start < std::min(stop, starts[index + 1]); ++start) {
        if (is_null(batch, start - starts[index])) return false;
        std::int64_t row = start - starts[index] + (child_ < 0 ? 0 : batch.offset);
        if (is_null(column, row)) return false;
        if (&values != &column) {
          row = number_at<std::int64_t>(schema_->format[0], column, row);
          if (row < 0 || row >= values.length || is_null(values, row)) return false;
        }
        visit(values, row);
      }
    }
    return true;
  }

  template <class T>
  [[nodiscard]] nb::object numbers(std::int64_t start, std::int64_t stop) const {
    std::vector<T> values;
    values.reserve(std::clamp<std::int64_t>(stop - start, 0, size()));
    for_each(start, stop, [&, type = format_[0]](const ArrowArray& array, std::int64_t row) {
      values.push_back(number_at<T>(type, array, row));
    });
    return to_numpy(std::move(values));
  }

  std::shared_ptr<const Batches> batches_;
  std::int64_t child_;
  const ArrowSchema* schema_;
  std::string_view format_;  // Of the values, also where a dictionary holds them.
};

nb::list read_stream(const nb::capsule& capsule) {
  auto* given =
      static_cast<ArrowArrayStream*>(PyCapsule_GetPointer(capsule.ptr(), "arrow_array_stream"));
  if (given == nullptr) throw nb::python_error();
  if (given->release == nullptr) throw InputError("the Arrow stream has been read already");
  ArrowOwner<ArrowArrayStream> stream;
  std::swap<ArrowArrayStream>(stream, *given);
  const auto require = [&](int status) {
    if (status == 0) return;
    const char* cause = stream.get_last_error(&stream);
    throw InputError(std::string("the Arrow stream failed: ") +
                     (cause != nullptr ? cause : "no cause given"));
  };
  const auto batches = std::make_shared<Batches>();
  require(stream.get_schema(&stream, &batches->schema));
  while (true) {
    ArrowArray& batch = batches->arrays.emplace_back();
    require([&] {
      const nb::gil_scoped_release released;  // The exporter's own threads may need it.
      return stream.get_next(&stream, &batch);
    }());
    if (batch.release == nullptr) break;
    batches->starts.push_back(batches->starts.back() + batch.length);
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  }
  nb::list columns;
  if (std::string_view(batches->schema.format) != "+s") {
    columns.append(ArrowColumn(batches, -1));
    return columns;
  }
  for (std::int64_t child = 0; child < batches->schema.n_children; ++child)
    columns.append(ArrowColumn(batches, child));
  return columns;
}

}  // namespace

void bind_arrow(nb::module_& module) {
  nb::class_<ArrowColumn>(module, "ArrowColumn")
      .def("__len__", &ArrowColumn::size)
      .def_prop_ro("name", &ArrowColumn::name)
      .def_prop_ro("format", &ArrowColumn::format)
      .def_prop_ro("kind", &ArrowColumn::kind)
      .def("first_null", &ArrowColumn::first_null)
      .def("part", &ArrowColumn::part);
  module.def("read_arrow_stream", read_stream);
}

}  // namespace pagerank::python
