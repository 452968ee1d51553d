/*
 * hungry_greedy.c
 *	  Algorithms 2 and 6, and their use on the complement in Appendix B.
 *
 * A vertex lives until it is chosen or dominated.  Each round fetches the live
 * neighbours of random vertices of high live degree, and chooses those that
 * still have a high degree when their turn comes: that is what kills the edges
 * quickly.  Algorithm 2 takes the highest class of degrees first; Algorithm 6
 * samples every class at once.
 *
 * The complement is never built.  A vertex's non-neighbours are the live
 * vertices that its list leaves out.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "engine/ranking.h"
#include "problems/independent_set/hungry_greedy.h"

#define STATE_BYTES 76
#define MAX_BANDS 32

typedef struct Greedy
{
	MrRun *run;
	MrGreedyOptions options;
	bool *chosen;
	uint32 size;

	/* A vertex lives if live[v] == epoch.  Between rounds the epoch is 1, and the rest are 0. */
	uint32 *live;
	uint32 epoch;
	uint32 live_count;
	uint32 *degree; /* live neighbours, at most */
	uint8 *band;
	uint32 band_start[MAX_BANDS + 1];
	MrRanking ranking;
} Greedy;

/* The paper's steps of n^(mu/2) and n^(mu/8), but never so fine that they mean nothing. */
static void
draw_bands(Greedy *greedy)
{
	double step =
		pow(greedy->run->ids.count, greedy->run->mu / (greedy->options.by_phases ? 2 : 8));
	double start = 1;

	for (int band = 1; band <= MAX_BANDS; band++)
	{
		start *= Max(step, 2);
		greedy->band_start[band] = (uint32) Min(start, PG_UINT32_MAX);
	}
}

static uint32
dominated_by(const Greedy *greedy, uint32 neighbors)
{
	neighbors = Min(neighbors, greedy->live_count - 1);
	return greedy->options.in_complement ? greedy->live_count - 1 - neighbors : neighbors;
}

static uint8
band_of(const Greedy *greedy, uint32 vertex)
{
	uint32 dominated = dominated_by(greedy, greedy->degree[vertex]);
	uint8 band = 0;

	while (dominated >= greedy->band_start[band + 1])
		band++;
	return band;
}

/* A vertex that nothing can dominate any more must join the set. */
static void
choose_isolated_vertices(Greedy *greedy)
{
	for (uint32 v = 0; v < greedy->run->ids.count; v++)
	{
		if (greedy->live[v] && greedy->degree[v] == 0)
		{
			greedy->live[v] = 0;
			greedy->live_count--;
			greedy->chosen[v] = true;
			greedy->size++;
		}
	}
}

static void
rank_candidates(Greedy *greedy)
{
	uint64 edges_before[MAX_BANDS] = {0};

	mr_ranking_reset(&greedy->ranking, MR_DEAD);
	for (uint32 v = 0; v < greedy->run->ids.count; v++)
	{
		uint8 band;

		if (!greedy->live[v])
			continue;
		band = greedy->band[v] = band_of(greedy, v);
		edges_before[band] += greedy->degree[v];
		if (greedy->chosen[v])
			mr_rank(&greedy->ranking, v, 0);
		else if (greedy->options.by_phases)
			mr_rank(&greedy->ranking, v, MAX_BANDS - band);
		else
			mr_rank(&greedy->ranking, v, 1 + (uint32) Min(edges_before[band], PG_INT32_MAX));
	}
}

static void
choose(Greedy *greedy, const MrGraph *graph, uint32 vertex)
{
	uint32 next = greedy->options.in_complement ? greedy->epoch + 1 : 0;
	uint32 neighbors = 0;

	mr_foreach_arc (arc, graph, vertex)
	{
		uint32 *live = &greedy->live[graph->neighbor[arc]];

		neighbors += *live == greedy->epoch;
		*live = *live == greedy->epoch ? next : 0;
	}
	greedy->live[vertex] = 0;
	greedy->live_count -= 1 + dominated_by(greedy, neighbors);
	greedy->epoch += greedy->options.in_complement;
	greedy->chosen[vertex] = true;
	greedy->size++;
}

static void
choose_if_dominating(Greedy *greedy, const MrGraph *graph, uint32 vertex, uint32 threshold)
{
	uint32 neighbors = 0;

	CHECK_FOR_INTERRUPTS();
	if (greedy->live[vertex] != greedy->epoch)
		return;
	if (threshold > 0)
	{
		mr_foreach_arc (arc, graph, vertex)
			neighbors += greedy->live[graph->neighbor[arc]] == greedy->epoch;
	}
	if (threshold == 0 || dominated_by(greedy, neighbors) >= threshold)
		choose(greedy, graph, vertex);
}

/* Held vertices that have lost their degree go last, but they go: so every round makes progress. */
static void
choose_among_held(Greedy *greedy, const MrGraph *graph)
{
	const MrRanking *ranking = &greedy->ranking;
	uint32 bands = 0;

	for (uint32 place = 0; place < ranking->held; place++)
	{
		bands |= 1U << greedy->band[mr_ranked(ranking, place)];
		if (greedy->chosen[mr_ranked(ranking, place)])
			choose_if_dominating(greedy, graph, mr_ranked(ranking, place), 0);
	}
	for (int band = MAX_BANDS - 1; band > 0; band--)
	{
		uint32 threshold = greedy->band_start[greedy->options.by_phases ? band : band - 1];

		for (uint32 place = 0; (bands >> band & 1) && place < ranking->held; place++)
		{
			if (greedy->band[mr_ranked(ranking, place)] == band)
				choose_if_dominating(greedy, graph, mr_ranked(ranking, place), threshold);
		}
	}
	for (uint32 place = 0; place < ranking->held; place++)
		choose_if_dominating(greedy, graph, mr_ranked(ranking, place), 0);
}

/* The census knew no degrees yet, so its sample takes every class at the same rate. */
static MrEdges
take_first_sample(Greedy *greedy)
{
	MrRun *run = greedy->run;
	MrSample sample = run->first_sample;

	for (uint32 v = 0; v < run->ids.count && mr_level(run->ids.keys[v]) < sample.cutoff; v++)
	{
		greedy->band[v] = band_of(greedy, v);
		mr_rank(&greedy->ranking, v, 0);
	}
	greedy->ranking.held = greedy->ranking.count;
	return sample.edges;
}

static MrEdges
fetch_sample(Greedy *greedy)
{
	MrRun *run = greedy->run;
	MrFindings found;

	rank_candidates(greedy);
	found = mr_fetch_ranked(&greedy->ranking, greedy->options.stage, MR_BY_FIRST_END,
							mr_round_limit(run, STATE_BYTES, false), greedy->live);
	for (uint32 v = 0; v < run->ids.count; v++)
		greedy->degree[v] = (uint32) Min(found.tally[v], greedy->degree[v]);
	mr_free(found.tally);
	return found.sample.edges;
}

static void
run_round(Greedy *greedy, MrEdges sample)
{
	MrRun *run = greedy->run;
	MrGraph graph = mr_graph_build(run->budget, run->ids.count, &sample);

	mr_edges_free(&sample);
	choose_among_held(greedy, &graph);
	mr_graph_free(&graph);
	for (uint32 v = 0; v < run->ids.count; v++)
		greedy->live[v] = greedy->live[v] == greedy->epoch;
	greedy->epoch = 1;
	if (!greedy->options.in_complement)
		choose_isolated_vertices(greedy);
}

uint32
mr_hungry_greedy(MrRun *run, MrGreedyOptions options, bool *chosen)
{
	uint32 count = run->ids.count;
	Greedy greedy = {.run = run,
					 .options = options,
					 .chosen = chosen,
					 .live = mr_array(run->budget, uint32, count),
					 .epoch = 1,
					 .live_count = count,
					 .degree = mr_array(run->budget, uint32, count),
					 .band = mr_array(run->budget, uint8, count),
					 .ranking = mr_ranking_create(run)};

	for (uint32 v = 0; v < count; v++)
	{
		greedy.live[v] = 1;
		greedy.degree[v] = run->vertices.degree[v];
	}
	draw_bands(&greedy);
	if (options.stage == MR_ROUND)
		run_round(&greedy, take_first_sample(&greedy));
	while (greedy.live_count > 0)
		run_round(&greedy, fetch_sample(&greedy));
	mr_ranking_free(&greedy.ranking);
	mr_free(greedy.band);
	mr_free(greedy.degree);
	mr_free(greedy.live);
	return greedy.size;
}

void
mr_emit_chosen(MrRun *run, const bool *chosen)
{
	int64 size = 0;

	for (uint32 v = 0; v < run->ids.count; v++)
		size += chosen[v];
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (chosen[v])
			mr_emit(run, v, MR_NONE, 0, size);
	}
	run->proof.objective = (double) size;
}
