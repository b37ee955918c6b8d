#include "solver/src/walk.hpp"

#include "solver/src/stepper.hpp"

namespace pagerank::detail {

void walk_links(const Graph& graph, const std::function<bool(const WalkStep&)>& goes_on) {
  const auto solution =
      std::make_shared<Solution>(Solution{GraphAccess::matrix(graph), {.beta = 1}});
  const Matrix& matrix = *solution->matrix;
  Sweeper sweeper(matrix, choose(profile_of(matrix), caches(), solution->options, 1));
  Stepper<double> stepper(sweeper, {&solution, 1});
  stepper.start();
  stepper.load();
  // With beta 1 a power step adds only what it believes the dead ends to hold, so that is zeroed.
  for (double change = 1;
       goes_on({stepper.ranks(), std::exchange(stepper.dead_end_ranks[0], 0), change});) {
    change = stepper.step()[0].l1;
  }
}

}  // namespace pagerank::detail
