// Walks NetworkX's dict of dicts into arrays of edges. Nearly all of the time goes in cache misses
// on Python's scattered objects, so they are listed first, and then fetched ahead of their use.
#include "pagerank/graph.hpp"
#include "python/src/parts.hpp"

namespace pagerank::python {
namespace {

/// The adjacency holds something that only NetworkX itself knows how to read.
struct NotPlain {};

/// Maps a node to its place in the list of nodes.
class NodePlaces {
 public:
  static constexpr Node kNone = UINT32_MAX;

  explicit NodePlaces(const nb::list& nodes) : by_value_(4 * nodes.size() + 1024, kNone) {
    Node place = 0;
    for (const nb::handle node : nodes) {
      if (Node* slot = slot_of(node)) *slot = place;
      by_object_[node] = place++;
    }
  }

  /// Returns kNone unless the node is a small int. This runs no Python code.
  Node quickly(nb::handle node) {
    const Node* slot = slot_of(node);
    return slot != nullptr ? *slot : kNone;
  }

  Node operator()(nb::handle node) {
    if (const Node place = quickly(node); place != kNone) return place;
    PyObject* place = PyDict_GetItemWithError(by_object_.ptr(), node.ptr());
    if (PyErr_Occurred() != nullptr) throw nb::python_error();
    if (place == nullptr) throw NotPlain();
    return static_cast<Node>(PyLong_AsUnsignedLong(place));
  }

 private:
  /// Small ints, which most nodes are, need no hashing.
  Node* slot_of(nb::handle node) {
    if (!PyLong_CheckExact(node.ptr())) return nullptr;
    int overflow = 0;
    const auto value =
        static_cast<std::uint64_t>(PyLong_AsLongLongAndOverflow(node.ptr(), &overflow));
    return value < by_value_.size() ? &by_value_[value] : nullptr;
  }

  std::vector<Node> by_value_;
  nb::dict by_object_;
};

/// Calls `visit(key, value)`, with borrowed references.
template <class Visit>
void for_each_entry(nb::handle dict, Visit visit) {
  if (!PyDict_CheckExact(dict.ptr())) throw NotPlain();
  PyObject* key = nullptr;
  PyObject* value = nullptr;
  for (Py_ssize_t place = 0; PyDict_Next(dict.ptr(), &place, &key, &value) != 0;) visit(key, value);
}

class AdjacencyWalk {
 public:
  AdjacencyWalk(const nb::list& nodes, nb::handle weight_key, bool directed, bool multigraph)
      : places_(nodes), weight_key_(weight_key), directed_(directed), multigraph_(multigraph) {}

  nb::object run(nb::handle adjacency) && {
    for_each_entry(adjacency, [&](nb::handle node, nb::handle neighbours) {
      const nb::object held_node = nb::borrow(node);
      const nb::object held = nb::borrow(neighbours);
      list_links(places_(node), held);
      if (pending_.size() >= 256) flush();
    });
    flush();
    return nb::make_tuple(to_numpy(std::move(sources_)), to_numpy(std::move(targets_)),
                          to_numpy(std::move(weights_)));
  }

 private:
  struct Borrowed {
    Node place;
    PyObject* target;
    PyObject* data;
  };
  struct Link {
    Node source;
    Node target;
    nb::object unplaced_target;
    nb::object data;
  };

  /// An undirected edge is in the dicts of both its ends, and is taken from the first.
  [[nodiscard]] bool is_second_copy(Node source, Node target) const {
    return !directed_ && target < source;
  }

  /// No Python code runs here, so the borrowed references stay good until they are held.
  void list_links(Node source, nb::handle neighbours) {
    borrowed_.clear();
    for_each_entry(neighbours, [&](PyObject* target, PyObject* data) {
      __builtin_prefetch(target);
      borrowed_.push_back({NodePlaces::kNone, target, data});
    });
    for (Borrowed& entry : borrowed_) {
      entry.place = places_.quickly(entry.target);
      if (!is_second_copy(source, entry.place)) __builtin_prefetch(entry.data, 1);
    }
    for (const auto& [place, target, data] : borrowed_) {
      if (is_second_copy(source, place)) continue;
      pending_.push_back({source, place, nb::borrow(place == NodePlaces::kNone ? target : nullptr),
                          nb::borrow(data)});
    }
  }

  static void prefetch_keys(nb::handle dict) {
    if (!PyDict_CheckExact(dict.ptr())) return;
    const auto* keys =
        reinterpret_cast<const char*>(reinterpret_cast<PyDictObject*>(dict.ptr())->ma_keys);
    __builtin_prefetch(keys);
    __builtin_prefetch(keys + 64);
  }

  void flush() {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    for (Link& link : pending_) {
      if (link.unplaced_target.is_valid()) link.target = places_(link.unplaced_target);
      if (!is_second_copy(link.source, link.target)) prefetch_keys(link.data);
    }
    for (const Link& link : pending_) {
      if (is_second_copy(link.source, link.target)) continue;
      const auto add = [&](nb::handle, nb::handle data) {
        sources_.push_back(link.source);
        targets_.push_back(link.target);
        found_.push_back(weight_in(nb::borrow(data)));
      };
      multigraph_ ? for_each_entry(link.data, add) : add({}, link.data);
    }
    for (const nb::object& weight : found_) {
      weights_.push_back(weight.is_valid() ? PyFloat_AsDouble(weight.ptr()) : 1);
      if (weights_.back() == -1 && PyErr_Occurred() != nullptr) throw nb::python_error();
    }
    pending_.clear();
    found_.clear();
  }

  /// Returns null if the edge has no weight.
  [[nodiscard]] nb::object weight_in(const nb::object& data) const {
    if (!PyDict_CheckExact(data.ptr())) throw NotPlain();
    if (PyDict_GET_SIZE(data.ptr()) == 0) return {};
    PyObject* weight = PyDict_GetItemWithError(data.ptr(), weight_key_.ptr());
    if (weight == nullptr && PyErr_Occurred() != nullptr) throw nb::python_error();
    return nb::borrow(weight);
  }

  NodePlaces places_;
  nb::handle weight_key_;
  bool directed_;
  bool multigraph_;
  std::vector<Borrowed> borrowed_;
  std::vector<Link> pending_;
  std::vector<nb::object> found_;
  std::vector<Node> sources_;
  std::vector<Node> targets_;
  std::vector<double> weights_;
};

nb::object walk_adjacency(const nb::list& nodes, nb::handle adjacency, nb::handle weight_key,
                          bool directed, bool multigraph) {
  try {
    return AdjacencyWalk(nodes, weight_key, directed, multigraph).run(adjacency);
  } catch (const NotPlain&) {
    return nb::none();
  }
}

}  // namespace

void bind_adjacency(nb::module_& module) {
  module.def("walk_adjacency", walk_adjacency, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
             nb::arg());
}

}  // namespace pagerank::python
