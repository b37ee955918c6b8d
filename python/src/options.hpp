// The library's options for reading and building, from the dicts that _options.py has made.
#pragma once

#include "pagerank/load.hpp"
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

}  // namespace pagerank::python
