// Reads columns of numbers or names from an Arrow stream, as Polars, pyarrow and others export it.
#include <algorithm>
#include <deque>
#include <map>

#include "pagerank/error.hpp"
#include "python/src/arrow_values.hpp"
#include "python/src/parts.hpp"

namespace pagerank::python {
namespace {

constexpr std::string_view kUuid = "w:16";

/// These are some batches of a stream. For a table in memory they are views, as a rule.
struct Batches {
  std::shared_ptr<const ArrowSchema> schema;
  std::deque<ArrowOwner<ArrowArray>> arrays;
  // These are the first row of each batch, and then the number of rows.
  std::vector<std::int64_t> starts{0};
};

class ArrowColumn {
 public:
  /// `child` is -1 where the stream is one column and no table.
  ArrowColumn(std::shared_ptr<const Batches> batches, std::int64_t child)
      : batches_(std::move(batches)),
        child_(child),
        schema_(child < 0 ? batches_->schema.get() : batches_->schema->children[child]),
        format_((schema_->dictionary != nullptr ? schema_->dictionary : schema_)->format) {}

  [[nodiscard]] std::int64_t size() const { return batches_->starts.back(); }
  [[nodiscard]] nb::object name() const {
    return to_text(schema_->name != nullptr ? schema_->name : "");
  }
  [[nodiscard]] nb::object format() const { return to_text(format_); }

  /// Returns NumPy's letter for the type: 'b', 'i', 'u', 'f' or 'U'. A type that is not read gets
  /// '?'.
  [[nodiscard]] char kind() const {
    if (format_ == "u" || format_ == "U" || format_ == "vu" || format_ == kUuid) return 'U';
    if (const auto decimals = Decimals::of(format_); decimals && decimals->divisor == 1) return 'i';
    if (format_ == "e" || format_ == "f" || format_ == "g" || format_.starts_with("d:")) return 'f';
    if (format_ == "L") return 'u';
    if (format_ == "b") return 'b';
    if (format_ == "n") return 'i';  // The type that holds only nulls.
    return format_.size() == 1 && std::strchr("cCsSiIl", format_[0]) != nullptr ? 'i' : '?';
  }

  [[nodiscard]] nb::object null_rows(std::int64_t stop) const {
    std::vector<std::int64_t> nulls;
    std::int64_t row = 0;
    const bool is_full = std::ranges::none_of(
        batches_->arrays, [this](const ArrowArray& batch) { return may_have_nulls(batch); });
    for_each(0, is_full ? 0 : stop, [&](const ArrowArray* array, std::int64_t) {
      if (array == nullptr) nulls.push_back(row);
      ++row;
    });
    return to_numpy(std::move(nulls));
  }

  /// Returns an array of numbers, or Names. A null gives 0, or an empty name.
  [[nodiscard]] nb::object part(std::int64_t start, std::int64_t stop) const {
    if (kind() == 'i' || kind() == 'b') return numbers<std::int64_t>(start, stop);
    if (kind() == 'u') return numbers<std::uint64_t>(start, stop);
    if (format_ == "e" || format_ == "f") return numbers<float>(start, stop);
    if (kind() == 'f') return numbers<double>(start, stop);
    if (kind() != 'U') throw InputError("an Arrow column holds neither numbers nor names");
    return nb::cast(format_ == kUuid ? uuids(start, stop) : names(start, stop));
  }

  /// Returns the names in the dictionaries of all batches, or None unless that saves work.
  nb::object dictionary() {
    if (schema_->dictionary == nullptr || kind() != 'U' || format_ == kUuid) return nb::none();
    Names all{nb::cast(*this)};
    const ArrowArray* last = nullptr;
    for (std::size_t index = 0; index + 1 < batches_->starts.size(); ++index) {
      const ArrowArray* values = column_in(batches_->arrays[index]).dictionary;
      const bool is_repeated = last != nullptr && last->buffers[1] == values->buffers[1] &&
                               last->buffers[2] == values->buffers[2] &&
                               last->offset == values->offset && last->length == values->length;
      first_codes_[values] = is_repeated ? first_codes_[last] : std::ssize(all.views);
      last = values;
      if (is_repeated) continue;
      if (2 * (std::ssize(all.views) + values->length) > size()) return nb::none();
      for (std::int64_t row = 0; row < values->length; ++row)
        all.views.push_back(is_null(*values, row) ? "" : text_at(format_[0], *values, row));
    }
    return nb::cast(std::move(all));
  }

  /// Returns each row's place in dictionary(), which must have been called. A null gives -1.
  [[nodiscard]] nb::object codes(std::int64_t start, std::int64_t stop) const {
    std::vector<std::int64_t> places;
    places.reserve(rows_in(start, stop));
    auto first = first_codes_.begin();
    for_each(start, stop, [&](const ArrowArray* array, std::int64_t row) {
      if (array != nullptr && first->first != array) first = first_codes_.find(array);
      places.push_back(array != nullptr ? first->second + row : -1);
    });
    return to_numpy(std::move(places));
  }

 private:
  [[nodiscard]] const ArrowArray& column_in(const ArrowArray& batch) const {
    return child_ < 0 ? batch : *batch.children[child_];
  }
  /// Most columns say that they have no nulls.
  [[nodiscard]] bool may_have_nulls(const ArrowArray& batch) const {
    return batch.release != nullptr && (schema_->dictionary != nullptr || format_ == "n" ||
                                        batch.null_count != 0 || column_in(batch).null_count != 0);
  }
  [[nodiscard]] std::size_t rows_in(std::int64_t start, std::int64_t stop) const {
    return std::clamp<std::int64_t>(stop - start, 0, size());
  }

  [[nodiscard]] Names names(std::int64_t start, std::int64_t stop) const {
    Names found{nb::cast(*this)};
    found.views.reserve(rows_in(start, stop));
    for_each(start, stop, [&, type = format_[0]](const ArrowArray* array, std::int64_t row) {
      found.views.push_back(array != nullptr ? text_at(type, *array, row) : "");
    });
    return found;
  }

  [[nodiscard]] Names uuids(std::int64_t start, std::int64_t stop) const {
    std::string text;
    std::vector<std::uint64_t> ends;
    for_each(start, stop, [&](const ArrowArray* array, std::int64_t row) {
      ends.push_back(text.append(array != nullptr ? uuid_at(*array, row) : "").size());
    });
    return names_between(nb::bytes(text.data(), text.size()), ends);
  }

  /// Calls `visit(array, row)` with the place of each value. For a null there is no array.
  template <class Visit>
  void for_each(std::int64_t start, std::int64_t stop, Visit visit) const {
    const bool all_null = format_ == "n";
    const std::vector<std::int64_t>& starts = batches_->starts;
    auto index = std::ranges::upper_bound(starts, start) - starts.begin() - 1;
    for (stop = std::min(stop, size()); start < stop; ++index) {
      const ArrowArray& batch = batches_->arrays.at(index);
      const ArrowArray& column = column_in(batch);
      const ArrowArray& values = schema_->dictionary != nullptr ? *column.dictionary : column;
      const std::int64_t end = std::min(stop, starts[index + 1]);
      const std::int64_t shift = (child_ < 0 ? 0 : batch.offset) - starts[index];
      for (const bool is_full = !may_have_nulls(batch); is_full && start < end; ++start)
        visit(&values, start + shift);
      for (; start < end; ++start) {
        std::int64_t row = start + shift;
        bool null = all_null || is_null(batch, start - starts[index]) || is_null(column, row);
        if (!null && &values != &column) {
          row = number_at<std::int64_t>(schema_->format[0], column, row);
          null = row < 0 || row >= values.length || is_null(values, row);
        }
        visit(null ? nullptr : &values, row);
      }
    }
  }

  template <class T>
  [[nodiscard]] nb::object numbers(std::int64_t start, std::int64_t stop) const {
    std::vector<T> values;
    values.reserve(rows_in(start, stop));
    const std::optional<Decimals> decimals = Decimals::of(format_);
    for_each(start, stop, [&, type = format_[0]](const ArrowArray* array, std::int64_t row) {
      if (array == nullptr) return values.push_back(0);
      if (!decimals) return values.push_back(number_at<T>(type, *array, row));
      values.push_back(std::is_integral_v<T> ? static_cast<T>(decimals->whole_at(*array, row))
                                             : static_cast<T>(decimals->at(*array, row)));
    });
    return to_numpy(std::move(values));
  }

  std::shared_ptr<const Batches> batches_;
  std::int64_t child_;
  const ArrowSchema* schema_;
  // This is the format of the values, also where a dictionary holds them.
  std::string_view format_;
  // This tells where each batch's dictionary starts among those of all batches.
  std::map<const ArrowArray*, std::int64_t> first_codes_;
};

class ArrowStream {
 public:
  explicit ArrowStream(const nb::capsule& capsule) {
    auto* given =
        static_cast<ArrowArrayStream*>(PyCapsule_GetPointer(capsule.ptr(), "arrow_array_stream"));
    if (given == nullptr) throw nb::python_error();
    if (given->release == nullptr) throw InputError("the Arrow stream has been read already");
    std::swap<ArrowArrayStream>(stream_, *given);
    require(stream_.get_schema(&stream_, schema_.get()));
  }

  /// Returns the columns of the next batches, which have at least so many rows unless the stream
  /// ends.
  nb::list read(std::int64_t rows) {
    const auto batches = std::make_shared<Batches>();
    batches->schema = schema_;
    while (!has_ended_ && batches->starts.back() < rows) {
      ArrowArray& batch = batches->arrays.emplace_back();
      require([&] {
        const nb::gil_scoped_release released;  // The exporter's own threads may need it.
        return stream_.get_next(&stream_, &batch);
      }());
      has_ended_ = batch.release == nullptr;
      if (!has_ended_) batches->starts.push_back(batches->starts.back() + batch.length);
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
    }
    nb::list columns;
    const bool is_table = std::string_view(schema_->format) == "+s";
    for (std::int64_t child = is_table ? 0 : -1; child < (is_table ? schema_->n_children : 0);
         ++child)
      columns.append(ArrowColumn(batches, child));
    return columns;
  }

 private:
  void require(int status) {
    if (status == 0) return;
    const char* cause = stream_.get_last_error(&stream_);
    throw InputError(std::string("the Arrow stream failed: ") +
                     (cause != nullptr ? cause : "no cause given"));
  }

  ArrowOwner<ArrowArrayStream> stream_;
  std::shared_ptr<ArrowOwner<ArrowSchema>> schema_ = std::make_shared<ArrowOwner<ArrowSchema>>();
  bool has_ended_ = false;
};

}  // namespace

void bind_arrow(nb::module_& module) {
  nb::class_<ArrowColumn>(module, "ArrowColumn")
      .def("__len__", &ArrowColumn::size)
      .def_prop_ro("name", &ArrowColumn::name)
      .def_prop_ro("format", &ArrowColumn::format)
      .def_prop_ro("kind", &ArrowColumn::kind)
      .def("null_rows", &ArrowColumn::null_rows)
      .def("dictionary", &ArrowColumn::dictionary)
      .def("codes", &ArrowColumn::codes)
      .def("part", &ArrowColumn::part);
  nb::class_<ArrowStream>(module, "ArrowStream")
      .def(nb::init<const nb::capsule&>())
      .def("read", &ArrowStream::read);
}

}  // namespace pagerank::python
