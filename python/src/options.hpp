// Makes the library's options for reading, building and solving from the dicts that _options.py has
// made.
#pragma once

#include "pagerank/load.hpp"
#include "pagerank/solve.hpp"
#include "python/src/fields.hpp"
#include "python/src/watcher.hpp"

namespace pagerank::python {

inline BuildOptions build_options(const nb::dict& values, Watcher& watcher) {
  BuildOptions build{.progress = watcher.progress(),
                     .note = watcher.note(),
                     .warning = watcher.warning(),
                     .wording = watcher.wording()};
  const Fields fields(values);
  fields("method", build.method)("blocks", build.blocks)("block_size", build.block_size);
  fields("storage", build.storage)("ranks", build.ranks)("memory", build.memory);
  fields("threads", build.threads)("work_dir", build.work_dir);
  fields("kernel", build.kernel)("cache", build.cache);
  return build;
}

template <class Options>
Options with_edge_rules(const Fields& fields) {
  Options rules;
  fields("undirected", rules.undirected)("weights", rules.weights);
  fields("duplicates", rules.count_duplicates)("self_loops", rules.drop_self_loops);
  return rules;
}

inline ReadOptions read_options(const nb::dict& values) {
  const Fields fields(values);
  auto read = with_edge_rules<ReadOptions>(fields);
  fields("input_format", read.format)("ids", read.ids)("header", read.header);
  fields("encoding", read.encoding)("columns", read.columns)("separator", read.separator);
  fields("decimal", read.decimal)("nodes", read.nodes_file)("member", read.member);
  fields("labels", read.labels_file)("no_labels", read.ignore_labels);
  fields("comments", read.comment_marks)("no_quotes", read.ignore_quotes);
  fields("skip_missing", read.skip_missing)("reverse", read.reverse);
  fields("weight_name", read.weight_name)("unknown_ids", read.ignore_unknown_ids);
  return read;
}

/// Takes an array of nodes and an array of their values.
inline NodeValues node_values(nb::handle arrays) {
  const auto nodes = nb::cast<Array<Node>>(arrays[0]);
  const auto values = nb::cast<Array<double>>(arrays[1]);
  NodeValues pairs(std::min(nodes.size(), values.size()));
  std::transform(nodes.data(), nodes.data() + pairs.size(), values.data(), pairs.begin(),
                 [](Node node, double value) { return std::pair(node, value); });
  return pairs;
}

inline SolveOptions solve_options(const nb::dict& values, Watcher& watcher) {
  SolveOptions options{.progress = watcher.progress(), .note = watcher.note()};
  const Fields fields(values);
  fields("beta", options.beta)("epsilon", options.epsilon)("norm", options.norm);
  fields("max_iterations", options.max_iterations)("iterations", options.iterations);
  fields("precision", options.precision)("accelerate", options.accelerate);
  fields("checkpoint", options.checkpoint)("exclude_seeds", options.exclude_seeds);
  if (const nb::handle among = fields.find("among"); among.is_valid()) {
    const auto mask = nb::cast<Array<bool>>(among);
    options.among.assign(mask.data(), mask.data() + mask.size());
  }
  for (const auto& [name, list] :
       {std::pair{"personalize", &options.personalization},
        std::pair{"dangling", &options.dangling}, std::pair{"start", &options.start}}) {
    if (const nb::handle arrays = fields.find(name); arrays.is_valid()) *list = node_values(arrays);
  }
  return options;
}

}  // namespace pagerank::python
