/*
 * weighted_greedy.c
 *	  A heavy independent set in rounds: the greedy rule of Sakai, Togasaki and
 *	  Yamazaki (2003), on samples like those of the paper's Algorithm 6.
 *
 * A vertex's merit is its weight over its degree plus one.  Merits that have the
 * same binary exponent form a class.  Each round fetches the live neighbours of as
 * many vertices as fit: the best class first, and at random within a class, which
 * is what kills the edges quickly.  It chooses among them in order of merit.
 *
 * So a chosen vertex has at least half the merit of each neighbour that it kills,
 * and they together weigh less than 2D times as much, where D is the highest degree.
 * These stars share out the vertices, and no independent set has more of a star
 * than its centre or all its leaves.
 */
#include "postgres.h"

#include <float.h>

#include "miscadmin.h"

#include "problems/independent_set/kernel/kernel.h"
#include "problems/independent_set/weighted_greedy.h"

/* Whether it lives, its place and level in the ranking, and a graph's first[]. */
#define KEPT_BYTES                                                                                 \
	(MR_SET_PROBLEM_BYTES + sizeof(bool) + sizeof(uint64) + sizeof(uint16) + sizeof(uint32))

/* A scan's broadcast holds the keys and the levels again, and a sort the ranking. */
#define STATE_BYTES ((int) (KEPT_BYTES + 2 * sizeof(uint64) + sizeof(uint16)))

/* The bits of a mr_greedy_key below its exponent. */
#define WITHIN_CLASS ((1U << (DBL_MANT_DIG - 32)) - 1)

typedef struct Greedy
{
	const MrSetProblem *problem;
	bool *chosen;
	bool *is_live;
	MrRanking ranking;
	MrSum bound;
} Greedy;

/* Repeated rows may be counted, but never beyond what a degree can be. */
static uint32
degree_of(const MrRun *run, uint32 vertex)
{
	return Min(run->vertices.degree[vertex], run->ids.count - 1);
}

static uint32
key_of(const Greedy *greedy, uint32 vertex)
{
	return mr_greedy_key(degree_of(greedy->problem->run, vertex), greedy->problem->weight[vertex]);
}

/* Returns whether any vertex lives. */
static bool
rank_by_class(Greedy *greedy)
{
	mr_ranking_reset(&greedy->ranking, MR_DEAD);
	for (uint32 v = 0; v < greedy->problem->run->ids.count; v++)
	{
		if (greedy->is_live[v])
			mr_rank(&greedy->ranking, v, key_of(greedy, v) & ~WITHIN_CLASS);
	}
	return greedy->ranking.count > 0;
}

static void
choose(Greedy *greedy, const MrGraph *graph, uint32 vertex)
{
	const double *weight = greedy->problem->weight;
	MrSum leaves = {0};

	mr_foreach_arc (arc, graph, vertex)
	{
		uint32 u = graph->neighbor[arc];

		if (greedy->is_live[u])
			mr_sum_add(&leaves, weight[u]);
		greedy->is_live[u] = false;
	}
	greedy->is_live[vertex] = false;
	greedy->chosen[vertex] = true;
	mr_sum_add(&greedy->bound, Max(weight[vertex], mr_sum_value(leaves)));
}

static void
choose_among_held(Greedy *greedy, MrEdges *sample)
{
	MrRun *run = greedy->problem->run;
	MrRanking *ranking = &greedy->ranking;
	MrGraph graph = mr_graph_build(run->budget, run->ids.count, sample);

	mr_edges_free(sample);
	for (uint32 place = 0; place < ranking->held; place++)
		ranking->order[place] =
			mr_sort_key(key_of(greedy, mr_ranked(ranking, place)), mr_ranked(ranking, place));
	mr_sort(run->budget, ranking->order, NULL, ranking->held);
	for (uint32 place = 0; place < ranking->held; place++)
	{
		CHECK_FOR_INTERRUPTS();
		if (greedy->is_live[mr_ranked(ranking, place)])
			choose(greedy, &graph, mr_ranked(ranking, place));
	}
	mr_graph_free(&graph);
}

double
mr_weighted_greedy(const MrSetProblem *problem, bool *chosen)
{
	MrRun *run = problem->run;
	MrSample sample = run->first_sample;
	Greedy greedy = {.problem = problem, .chosen = chosen};

	if (!sample.is_complete)
		mr_edges_free(&sample.edges);
	greedy.is_live = mr_array(run->budget, bool, run->ids.count);
	greedy.ranking = mr_ranking_create(run);
	for (uint32 v = 0; v < run->ids.count; v++)
		greedy.is_live[v] = !mr_is_barred(problem, v);
	while (rank_by_class(&greedy))
	{
		if (sample.is_complete)
			greedy.ranking.held = greedy.ranking.count;
		else
			sample = mr_fetch_ranked(&greedy.ranking, MR_ROUND, MR_BY_FIRST_END,
									 mr_round_limit(run, STATE_BYTES, false), NULL)
						 .sample;
		choose_among_held(&greedy, &sample.edges);
	}
	mr_edges_free(&sample.edges);
	mr_ranking_free(&greedy.ranking);
	mr_free(greedy.is_live);
	return mr_sum_value(greedy.bound);
}

double
mr_weighted_greedy_guarantee(const MrRun *run)
{
	uint32 highest = 0;

	for (uint32 v = 0; v < run->ids.count; v++)
		highest = Max(highest, degree_of(run, v));
	return Max(2.0 * highest, 1);
}
