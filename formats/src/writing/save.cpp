#include "pagerank/save.hpp"

#include "base/src/fail.hpp"
#include "base/src/text.hpp"
#include "formats/src/text_format.hpp"
#include "formats/src/writing/writers.hpp"
#include "graph/src/assemble.hpp"
#include "graph/src/store/sqlite_store.hpp"
#include "graph/src/store/stripe_file.hpp"

namespace pagerank {
namespace detail {
namespace {

Facts write_graph(Input input, const std::string& extension, BuildOptions options,
                  const File& file) {
  const bool has_stripes =
      extension == ".stripes" || extension == ".sqlite" || extension == ".triplets";
  if (!has_stripes && (options.blocks != 0 || options.block_size != 0)) {
    tell(options.note, "blocks are ignored: only .stripes, .sqlite and .triplets have them");
    options.blocks = options.block_size = 0;
  }
  Job job = input.job();
  job.only_writes = true;
  options.storage = extension == ".sqlite" ? Storage::sqlite : Storage::file;
  options.kernel = Kernel::tuned;  // Stored stripes have tiles.
  const Plan plan = make_plan(job, options);
  TextWriter out(file);
  Facts facts;
  if (extension == ".stripes") {
    facts = write_stripe_file(*input.rows, input.labels, plan, file);
  } else if (extension == ".sqlite") {
    facts = write_database(*input.rows, input.labels, plan, file);
  } else if (extension == ".triplets") {
    input.summary = nullptr;
    const Graph graph = assemble(input, options);
    write_triplets(*GraphAccess::matrix(graph), out);
    facts = GraphAccess::matrix(graph)->facts;
  } else if (extension == ".mtx") {
    facts = write_matrix_market(input, plan, out);
  } else {
    facts = write_edge_list(input, extension == ".csv", plan, out);
  }
  input.check(facts);
  out.flush();
  return facts;
}

}  // namespace
}  // namespace detail

Counts save(const Source& source, const std::string& path, const BuildOptions& build) {
  // The output is opened first, so that a path that cannot be written wastes no work.
  detail::OutputFile output(path);
  detail::refuse_misleading_extension(path);
  const std::string extension = detail::extension_of(path);
  // An edge list of such a name would be refused, or read back as another graph.
  const InputFormat read_as = detail::format_of_extension(extension);
  if (read_as != InputFormat::edges && read_as != InputFormat::mtx) {
    detail::fail<OptionError>("{}: graphs are not written in this format; use .txt, .csv or .mtx",
                              path);
  }
  if (detail::promises_other_format(path)) {
    detail::tell_warning(build, fmt::format("{}: this is written as an edge list in text, whatever "
                                            "its name says; .stripes is our binary format",
                                            detail::printable(path)));
  }
  const detail::Input input = detail::GraphAccess::open(source, build);
  const detail::Facts facts = detail::write_graph(input, extension, build, *output.file());
  output.commit();
  input.tell_summary(facts, build);
  return {input.rows->shape().nodes, facts.edges, facts.dead_ends, facts.checksum};
}

}  // namespace pagerank
