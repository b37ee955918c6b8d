#include "formats/src/save.hpp"

#include "base/src/fail.hpp"
#include "base/src/text.hpp"
#include "formats/src/detect.hpp"
#include "formats/src/writers.hpp"
#include "graph/src/store/sqlite_store.hpp"
#include "graph/src/store/stripe_file.hpp"

namespace pagerank::detail {

void refuse_misleading_extension(const std::string& path) {
  const std::string extension = extension_of(path);
  for (const char* packed : {".gz", ".zst", ".zip", ".bz2", ".xz"}) {
    if (extension == packed)
      fail<OptionError>("{}: output is not compressed; write to - and pipe it", path);
  }
  for (const char* other : {".xlsx", ".xls", ".ods", ".graphml", ".gexf", ".gml", ".parquet"}) {
    if (extension == other) fail<OptionError>("{}: this format is not written; use .csv", path);
  }
}

GraphSaver::GraphSaver(const std::string& path) : extension_(extension_of(path)), output_(path) {
  refuse_misleading_extension(path);
  // An edge list of such a name would be refused, or read back as another graph.
  const InputFormat read_as = format_of_extension(extension_);
  if (extension_ == ".json" || (read_as != InputFormat::edges && read_as != InputFormat::mtx)) {
    fail<OptionError>("{}: graphs are not written in this format; use .txt, .csv or .mtx", path);
  }
}

Facts GraphSaver::save(const Input& input, BuildOptions options) {
  const bool has_stripes =
      extension_ == ".stripes" || extension_ == ".sqlite" || extension_ == ".triplets";
  if (!has_stripes && (options.blocks != 0 || options.block_size != 0)) {
    tell(options.note, "blocks are ignored: only .stripes, .sqlite and .triplets have them");
    options.blocks = options.block_size = 0;
  }
  Job job = input.job();
  job.only_writes = true;
  options.storage = extension_ == ".sqlite" ? Storage::sqlite : Storage::file;
  const Plan plan = make_plan(job, options);
  const File& file = *output_.file();
  TextWriter out(file);
  Facts facts;
  if (extension_ == ".stripes") {
    facts = write_stripe_file(*input.rows, input.labels, plan, file);
  } else if (extension_ == ".sqlite") {
    facts = write_database(*input.rows, input.labels, plan, file);
  } else if (extension_ == ".triplets") {
    const Graph graph = assemble(input, options);
    write_triplets(*GraphAccess::matrix(graph), out);
    facts = GraphAccess::matrix(graph)->facts;
  } else if (extension_ == ".mtx") {
    facts = write_matrix_market(input, plan, out);
  } else {
    facts = write_edge_list(input, extension_ == ".csv", plan, out);
  }
  input.check(facts);
  out.flush();
  output_.commit();
  return facts;
}

}  // namespace pagerank::detail
