/*
 * functions.c
 *	  The window functions' entry points.  Each names the positions of its arguments.
 */
#include "postgres.h"

#include "api/windows/input/input.h"
#include "api/windows/window.h"
#include "problems/clique/clique.h"
#include "problems/coloring/coloring.h"
#include "problems/independent_set/independent_set.h"
#include "problems/matching/matching.h"
#include "problems/set_cover/set_cover.h"

/* The table functions' default. */
#define EPSILON 0.1

/* The rest of the arguments initialize its MrWindowFunction. */
#define WINDOW_FUNCTION(name, ...)                                                                 \
	PG_FUNCTION_INFO_V1(mr_##name);                                                                \
	Datum mr_##name(PG_FUNCTION_ARGS)                                                              \
	{                                                                                              \
		static const MrWindowFunction function = {.solve = name, __VA_ARGS__};                     \
                                                                                                   \
		return mr_window_call(fcinfo, &function);                                                  \
	}                                                                                              \
	extern int no_such_variable

static bool
flag(const MrPartition *partition, int position)
{
	return DatumGetBool(mr_argument(partition, position).value);
}

/* source, target, weight, bipartite, source_b, target_b */
static void
in_matching(MrPartition *partition)
{
	MrEndLimits limits = mr_read_pairs(
		partition, &(MrPairArguments){
					   .role = MR_EDGE_WEIGHT, .bipartite = flag(partition, 3), .maximum = {4, 5}});
	MrCapacities capacities = {.fallback = {limits.maximum[0], limits.maximum[1]},
							   .lists = {limits.lists[0], limits.lists[1]}};
	bool is_plain =
		limits.maximum[0] == 1 && limits.maximum[1] == 1 && !limits.lists[0] && !limits.lists[1];

	if (!is_plain)
		partition->run.problem = "b_matching";
	mr_solve_matching(&partition->run, &capacities, is_plain ? 0 : EPSILON);
}

WINDOW_FUNCTION(in_matching, .problem = "weighted_matching", .method = "local_ratio",
				.answer = MR_IS_CHOSEN_PAIR, .has_effort = true,
				.options = {[3] = "bipartite", [6] = "effort", "seed"});

/* source, target, cost, maximize, bipartite, source_min, source_max, target_min, target_max */
static void
in_assignment(MrPartition *partition)
{
	MrPairArguments arguments = {.role = flag(partition, 3) ? MR_EDGE_SCORE : MR_EDGE_COST,
								 .bipartite = flag(partition, 4),
								 .minimum = {5, 7},
								 .maximum = {6, 8},
								 .floor_per_vertex = MR_ASSIGNMENT_FLOOR};
	MrEndLimits limits = mr_read_pairs(partition, &arguments);

	partition->method = arguments.bipartite ? "shortest_paths" : "blossoms";
	mr_solve_assignment(&partition->run,
						&(MrLimits){.minimum = {limits.minimum[0], limits.minimum[1]},
									.maximum = {limits.maximum[0], limits.maximum[1]},
									.lists = {limits.lists[0], limits.lists[1]}});
}

WINDOW_FUNCTION(in_assignment, .problem = "assignment", .answer = MR_IS_CHOSEN_PAIR,
				.options = {[3] = "maximize", "bipartite", [9] = "seed"});

/* source, target, bipartite */
static void
edge_color(MrPartition *partition)
{
	(void) mr_read_pairs(partition,
						 &(MrPairArguments){.role = MR_NO_WEIGHT, .bipartite = flag(partition, 2)});
	mr_solve_multigraph_edge_coloring(&partition->run);
}

WINDOW_FUNCTION(edge_color, .problem = "edge_coloring", .method = "random_groups",
				.answer = MR_EDGE_COLOR, .has_effort = true,
				.options = {[2] = "bipartite", "effort", "seed"});

/* vertex, neighbors, balanced, preset */
static void
vertex_color(MrPartition *partition)
{
	const MrSource *presets = mr_read_vertices(partition, MR_CAPACITY, 3);

	mr_solve_constrained_coloring(&partition->run, presets, flag(partition, 2));
}

WINDOW_FUNCTION(vertex_color, .problem = "vertex_coloring", .method = "random_groups",
				.answer = MR_VERTEX_COLOR, .has_effort = true,
				.options = {[2] = "balanced", [4] = "effort", "seed"});

/* vertex, neighbors, weight */
static void
in_independent_set(MrPartition *partition)
{
	mr_solve_weighted_independent_set(&partition->run,
									  mr_read_vertices(partition, MR_SIGNED_VERTEX_WEIGHT, 2));
}

WINDOW_FUNCTION(in_independent_set, .problem = "weighted_independent_set", .method = "greedy",
				.answer = MR_IS_CHOSEN, .has_effort = true, .options = {[3] = "effort", "seed"});

/* vertex, neighbors, weight */
static void
in_vertex_cover(MrPartition *partition)
{
	mr_solve_vertex_cover(&partition->run, mr_read_vertices(partition, MR_VERTEX_WEIGHT, 2));
}

WINDOW_FUNCTION(in_vertex_cover, .problem = "vertex_cover", .method = "local_ratio",
				.answer = MR_IS_CHOSEN, .has_effort = true, .options = {[3] = "effort", "seed"});

/* vertex, neighbors */
static void
in_clique(MrPartition *partition)
{
	(void) mr_read_vertices(partition, MR_NO_WEIGHT, 0);
	mr_solve_clique(&partition->run);
}

WINDOW_FUNCTION(in_clique, .problem = "maximal_clique", .method = "hungry_greedy",
				.answer = MR_IS_CHOSEN, .has_effort = true, .options = {[2] = "effort", "seed"});

/* elements, weight */
static void
in_set_cover(MrPartition *partition)
{
	mr_read_sets(partition, 1);
	mr_solve_set_cover_greedily(&partition->run, NULL, EPSILON);
}

WINDOW_FUNCTION(in_set_cover, .problem = "set_cover", .method = "greedy", .answer = MR_IS_CHOSEN,
				.has_effort = true, .options = {[2] = "effort", "seed"});

/* elements, budget, weight */
static void
in_max_coverage(MrPartition *partition)
{
	mr_read_sets(partition, 2);
	mr_solve_max_coverage(&partition->run, NULL, NULL,
						  DatumGetFloat8(mr_argument(partition, 1).value));
}

WINDOW_FUNCTION(in_max_coverage, .problem = "max_coverage", .method = "greedy",
				.answer = MR_IS_CHOSEN, .has_effort = true,
				.options = {[1] = "budget", [3] = "effort", "seed"});
