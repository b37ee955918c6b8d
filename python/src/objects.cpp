// Walks Python's lists, tuples and generators once, and makes columns of the objects in them. A
// column whose cells all have one plain type becomes an array. Any other stays a list of the
// objects, so that Python's own rules tell which of them are equal.
//
// The rows and cells are only borrowed from their lists. That is safe because no Python code, which
// could change a list, runs between taking a batch of cells and being done with it.
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <array>
#include <utility>

#include "pagerank/error.hpp"
#include "python/src/parts.hpp"
#include "python/src/string_codes.hpp"

namespace pagerank::python {
namespace {

/// Cells are taken so many at a time, so that their cache misses overlap.
constexpr std::size_t kBatchCells = 128;

void hear_signals() {
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

/// Reads a plain int without a call, if it is below 2^30 and so has one of Python's digits.
bool read_small(PyObject* cell, std::int32_t& value) {
  const auto* number = reinterpret_cast<PyLongObject*>(cell);
#if PY_VERSION_HEX >= 0x030C0000
  if (PyUnstable_Long_IsCompact(number) == 0) return false;
  value = static_cast<std::int32_t>(PyUnstable_Long_CompactValue(number));
#else
  if (Py_SIZE(cell) < -1 || Py_SIZE(cell) > 1) return false;
  value = Py_SIZE(cell) == 0 ? 0 : static_cast<std::int32_t>(Py_SIZE(cell) * number->ob_digit[0]);
#endif
  return true;
}

class ColumnOfObjects {
 public:
  /// `kinds` maps each plain type to "i", "f" or "U". Without `strings`, those stay objects.
  ColumnOfObjects(nb::dict kinds, StringCodes* strings, std::size_t expected)
      : kinds_(std::move(kinds)), strings_(strings), expected_(expected) {}

  /// Takes up to kBatchCells cells, and runs no Python code.
  void add(std::span<PyObject* const> cells) {
    if (!type_.is_valid() && !cells.empty()) choose_kind(cells[0]);
    if (kind_ == 'O' || !take_plain(cells)) {
      kind_ = 'O';
      for (const nb::handle cell : cells) objects_.append(cell);
    }
  }

  /// Returns an array of signed integers, of float64 or of the strings' uint32 codes, or else a
  /// list.
  nb::object finish() {
    if (kind_ == 'i' && integers_.empty()) return to_numpy(std::move(small_integers_));
    if (kind_ == 'i') return to_numpy(std::move(integers_));
    if (kind_ == 'f') return to_numpy(std::move(floats_));
    if (kind_ == 'U') return to_numpy(std::move(codes_));
    // The cells that came before the objects all had one type, so their like can be made again.
    nb::list all;
    for (const auto value : small_integers_) all.append(type_(value));
    for (const auto value : integers_) all.append(type_(value));
    for (const auto value : floats_) all.append(type_(value));
    for (const auto code : codes_) all.append(type_(strings_->all[code]));
    all.extend(objects_);
    return {std::move(all)};
  }

 private:
  void choose_kind(nb::handle first) {
    type_ = nb::borrow(first.type());
    for (const auto& [type, kind] : kinds_) {
      if (type.is(type_)) kind_ = nb::cast<const char*>(kind)[0];
    }
    if (kind_ == 'U' && strings_ == nullptr) kind_ = 'O';
    small_integers_.reserve(kind_ == 'i' ? expected_ : 0);
    floats_.reserve(kind_ == 'f' ? expected_ : 0);
    codes_.reserve(kind_ == 'U' ? expected_ : 0);
  }

  /// Takes all the cells, or else none.
  bool take_small_integers(std::span<PyObject* const> cells) {
    std::array<std::int32_t, kBatchCells> values;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (!PyLong_CheckExact(cells[i]) || !read_small(cells[i], values[i])) return false;
    }
    small_integers_.insert(small_integers_.end(), values.data(), values.data() + cells.size());
    return true;
  }

  /// Takes all the cells, or else none.
  bool take_plain(std::span<PyObject* const> cells) {
    if (type_.is(nb::handle(&PyLong_Type)) && integers_.empty() && take_small_integers(cells))
      return true;
    if (!std::ranges::all_of(cells, [&](nb::handle cell) { return cell.type().is(type_); }))
      return false;
    if (kind_ == 'U') {
      if (!strings_->pays()) return false;
      strings_->append_codes(cells, codes_);
    } else if (kind_ == 'f') {
      for (PyObject* cell : cells) floats_.push_back(PyFloat_AS_DOUBLE(cell));
    } else {
      std::array<std::int64_t, kBatchCells> values;
      for (std::size_t i = 0; i < cells.size(); ++i) {
        int overflow = 0;
        values[i] = PyLong_AsLongLongAndOverflow(cells[i], &overflow);
        if (values[i] == -1 && PyErr_Occurred() != nullptr) throw nb::python_error();
        if (overflow != 0) return false;
      }
      if (integers_.empty()) {
        integers_.reserve(expected_);
        const std::vector small = std::exchange(small_integers_, {});
        integers_.assign(small.begin(), small.end());
      }
      integers_.insert(integers_.end(), values.data(), values.data() + cells.size());
    }
    return true;
  }

  nb::dict kinds_;
  StringCodes* strings_;
  std::size_t expected_;
  nb::object type_;
  char kind_ = 'O';
  /// Integers stay here until one is not small. Half the bytes take half the page faults.
  std::vector<std::int32_t> small_integers_;
  std::vector<std::int64_t> integers_;
  std::vector<double> floats_;
  std::vector<std::uint32_t> codes_;
  nb::list objects_;
};

/// Each column is given as some lists, one behind the other, and the last has a cell for each edge.
/// Returns the columns, and the strings that their codes stand for.
nb::tuple read_columns(const std::vector<std::vector<nb::list>>& given, const nb::dict& kinds) {
  const auto cells_in = [](const std::vector<nb::list>& lists) {
    std::size_t size = 0;
    for (const nb::list& list : lists) size += list.size();
    return size;
  };
  StringCodes strings(cells_in(given.at(given.size() - 1)));
  nb::list columns;
  for (const std::vector<nb::list>& lists : given) {
    ColumnOfObjects column(kinds, &strings, cells_in(lists));
    std::array<PyObject*, kBatchCells> cells;
    std::size_t held = 0;
    for (const nb::list& list : lists) {
      for (Py_ssize_t i = 0; i < PyList_GET_SIZE(list.ptr()); ++i) {
        __builtin_prefetch(cells[held++] = PyList_GET_ITEM(list.ptr(), i));
        if (held < cells.size()) continue;
        column.add(std::span(cells).first(std::exchange(held, 0)));
        hear_signals();
      }
    }
    column.add(std::span(cells).first(held));
    columns.append(column.finish());
  }
  return nb::make_tuple(columns, strings.all);
}

/// RowBatches holds the next rows of an iterable, each as a plain tuple or list.
class RowBatches {
 public:
  RowBatches(nb::handle source, nb::callable check_type)
      : list_(PyList_CheckExact(source.ptr()) ? source.ptr() : nullptr),
        items_(list_ == nullptr ? nb::iter(source) : nb::object()),
        check_type_(std::move(check_type)) {}
  RowBatches(const RowBatches&) = delete;
  RowBatches& operator=(const RowBatches&) = delete;
  ~RowBatches() { release(); }

  /// Returns no rows at the end.
  std::span<PyObject* const> next() {
    release();
    hear_signals();
    if (const std::span rows = borrowed(); !rows.empty()) return rows;
    while (held_ < rows_.size() && (rows_[held_] = next_row()) != nullptr) {
      PyObject*& row = rows_[held_++];
      if (PyTuple_CheckExact(row)) continue;
      // A generator that keeps its list may fill it anew for the next row.
      if (PyList_CheckExact(row) && (list_ != nullptr || Py_REFCNT(row) == 1)) continue;
      Py_DECREF(std::exchange(row, copy_of(row).release().ptr()));
    }
    if (PyErr_Occurred() != nullptr) throw nb::python_error();
    return std::span(rows_).first(held_);
  }

 private:
  /// Shows a batch of a list's rows where it lies, if they are all plain. The first batch is never
  /// borrowed, since its reader makes objects, which may let the garbage collector run Python code.
  std::span<PyObject* const> borrowed() {
    if (list_ == nullptr || taken_ == 0 || taken_ + 2 * kBatchCells > nb::len(list_)) return {};
    const std::span rows(PySequence_Fast_ITEMS(list_) + taken_, 2 * kBatchCells);
    for (std::size_t i = 0; i < kBatchCells; ++i) {
      __builtin_prefetch(rows[i + kBatchCells]);
      if (!PyTuple_CheckExact(rows[i]) && !PyList_CheckExact(rows[i])) return {};
    }
    taken_ += kBatchCells;
    return rows.first(kBatchCells);
  }
  /// Returns a new reference, or null at the end.
  PyObject* next_row() {
    if (list_ == nullptr) return PyIter_Next(items_.ptr());
    return taken_ < nb::len(list_) ? Py_NewRef(PyList_GET_ITEM(list_, taken_++)) : nullptr;
  }
  nb::list copy_of(nb::handle row) {
    if (!row.type().is(checked_type_)) check_type_(checked_type_ = nb::borrow(row.type()));
    nb::list cells;
    for (std::size_t i = 0, size = nb::len(row); i < size; ++i) cells.append(row[nb::int_(i)]);
    return cells;
  }
  void release() {
    while (held_ != 0) Py_DECREF(rows_[--held_]);
  }

  PyObject* list_;  // This is null unless the source is a list.
  std::size_t taken_ = 0;
  nb::object items_;
  nb::callable check_type_;
  nb::object checked_type_;
  std::array<PyObject*, kBatchCells> rows_{};
  std::size_t held_ = 0;
};

/// Returns three columns, the strings that the codes of the first two stand for, and the cells of
/// the first row. The third column stays empty unless it is wanted. `check_type` is called with
/// the types of rows that are no plain tuples or lists.
nb::tuple read_rows(nb::handle source, const nb::dict& kinds, const nb::callable& check_type,
                    bool wants_third) {
  const std::size_t expected = PyList_CheckExact(source.ptr()) ? nb::len(source) : 0;
  StringCodes strings(expected);
  std::array columns{ColumnOfObjects(kinds, &strings, expected),
                     ColumnOfObjects(kinds, &strings, expected),
                     ColumnOfObjects(kinds, nullptr, expected)};
  RowBatches batches(source, check_type);
  std::span rows = batches.next();
  const nb::list first_row = rows.empty() ? nb::list() : nb::list(nb::tuple(rows[0]));
  const std::size_t width = first_row.size();
  const std::size_t used = wants_third && width == 3 ? 3 : 2;
  for (std::size_t done = 0; !rows.empty(); done += rows.size(), rows = batches.next()) {
    std::array<std::array<PyObject*, kBatchCells>, 3> cells;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const std::size_t own = Py_SIZE(rows[row]);
      if (own != width || width < 2 || width > 3) {
        while (!batches.next().empty()) continue;  // A row of a wrong type is the graver fault.
        throw InputError("row " + std::to_string(done + row) + " has " + std::to_string(own) +
                         " values, where all rows need 2, or all 3");
      }
      PyObject* const* own_cells = PySequence_Fast_ITEMS(rows[row]);
      __builtin_prefetch(cells[0][row] = own_cells[0]);
      __builtin_prefetch(cells[1][row] = own_cells[1]);
      if (used == 3) __builtin_prefetch(cells[2][row] = own_cells[2]);
    }
    for (std::size_t end = 0; end < used; ++end)
      columns[end].add(std::span(cells[end]).first(rows.size()));
  }
  nb::list finished;
  for (ColumnOfObjects& column : columns) finished.append(column.finish());
  return nb::make_tuple(finished, strings.all, first_row);
}

}  // namespace

void bind_objects(nb::module_& module) {
  module.def("read_columns", read_columns);
  module.def("read_rows", read_rows);
}

}  // namespace pagerank::python
