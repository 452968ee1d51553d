/*
 * components.c
 *	  Solves the small connected components of a large input exactly.
 *
 * The known edges join the vertices into fragments, and a component is a union of
 * fragments.  So where no fragment is small, nothing need be read.  Otherwise a scan
 * fetches all the edges at small fragments, which completes them or joins them to others.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/compat.h"
#include "engine/scan.h"
#include "problems/matching/components.h"
#include "core/graph/disjoint_sets.h"
#include "problems/matching/exact.h"

/* Each takes about half the room, so this many bring as many edges as the budget holds, twice. */
#define MOST_SCANS 8

/* A parent asked for this many edges ago has arrived. */
#define LOOK_AHEAD 16

/* Its root, the next member, its size or its number in the fragment, its first edge, its level. */
#define STATE_BYTES ((int64) (4 * sizeof(uint32) + sizeof(uint16)))

/* Its key and level in the broadcast. */
#define SCAN_BYTES ((int64) (sizeof(uint64) + sizeof(uint16)))

/* The level of a whole component that the solver has no room for.  No scan sees its edges. */
#define TOO_LARGE MR_DEAD

typedef struct Fragments
{
	MrRun *run;
	MrMatching *matching;
	uint32 *root;
	uint32 *size;  /* by root */
	uint32 *next;  /* the members of a fragment ascend from its root */
	uint16 *level; /* 0 where the last scan fetched every edge */

	/* Of the components solved. */
	MrEdges optimum;
	double *price;
	MrBound bound;
} Fragments;

/* One small fragment, with numbers of its own. */
typedef struct Component
{
	MrSubgraph graph;
	uint32 vertex[MR_EXACT_VERTICES];
	uint32 capacity[MR_EXACT_VERTICES];
	double price[MR_EXACT_VERTICES];
} Component;

static inline bool
is_open(const Fragments *fragments, MrEdge edge)
{
	const uint32 *capacity = fragments->matching->capacity;

	return capacity[mr_low(edge)] > 0 && capacity[mr_high(edge)] > 0;
}

static inline bool
is_small_fragment(const Fragments *fragments, uint32 v)
{
	return fragments->root[v] == v && fragments->size[v] <= MR_EXACT_VERTICES &&
		   fragments->matching->capacity[v] > 0;
}

/* Returns whether any fragment is small. */
static bool
join_fragments(Fragments *fragments, const MrEdges *edges)
{
	uint32 count = fragments->run->ids.count;
	bool is_any_small = false;

	for (int64 i = 0; i < edges->count; i++)
	{
		uint32 later = mr_high(edges->edge[Min(i + LOOK_AHEAD, edges->count - 1)]);

		CHECK_FOR_INTERRUPTS();
		mr_prefetch(&fragments->root[later]);
		mr_prefetch(&fragments->matching->capacity[later]);
		if (is_open(fragments, edges->edge[i]))
			mr_unite_ends(fragments->root, edges->edge[i]);
	}
	mr_flatten(fragments->root, count);
	memset(fragments->size, 0, count * sizeof(uint32));
	for (uint32 v = count; v-- > 0;)
	{
		fragments->size[fragments->root[v]]++;
		is_any_small |= is_small_fragment(fragments, v);
	}
	return is_any_small;
}

static void
link_members(Fragments *fragments)
{
	uint32 count = fragments->run->ids.count;

	memset(fragments->next, 0xff, count * sizeof(uint32));
	for (uint32 v = count; v-- > 0;)
	{
		uint32 root = fragments->root[v];

		if (root == v)
			continue;
		fragments->next[v] = fragments->next[root];
		fragments->next[root] = v;
	}
}

/* The edges whose lower end is v run from first[v] to first[v + 1]. */
static uint32 *
index_edges(const MrRun *run, const MrEdges *edges)
{
	uint32 *first = mr_array0(run->budget, uint32, run->ids.count + 1);

	for (int64 i = 0; i < edges->count; i++)
		first[mr_low(edges->edge[i]) + 1]++;
	for (uint32 v = 0; v < run->ids.count; v++)
		first[v + 1] += first[v];
	return first;
}

/* Numbers the members in their order, which keeps their edges normalized. */
static void
list_members(Fragments *fragments, uint32 root, Component *component)
{
	MrSubgraph *graph = &component->graph;

	*graph = (MrSubgraph){.capacity = component->capacity, .vertex = component->vertex};
	for (uint32 v = root; v != MR_NONE; v = fragments->next[v])
	{
		uint32 number = graph->vertex_count++;

		fragments->size[v] = number;
		component->vertex[number] = v;
		component->capacity[number] = fragments->matching->capacity[v];
		graph->source_count += mr_side_of(&fragments->run->ids, v) == 0;
	}
}

static MrEdges
list_edges(const Fragments *fragments, uint32 root, const MrEdges *edges, const uint32 *first,
		   int64 count)
{
	const uint32 *number = fragments->size;
	MrEdges own = mr_edges_create(fragments->run->budget, count, true);

	for (uint32 v = root; v != MR_NONE; v = fragments->next[v])
	{
		for (uint32 i = first[v]; i < first[v + 1]; i++)
			mr_edges_append(
				&own, mr_edge(number[mr_source(edges->edge[i])], number[mr_target(edges->edge[i])]),
				edges->weight[i]);
	}
	return own;
}

static void
solve_and_close(Fragments *fragments, Component *component)
{
	const MrSubgraph *graph = &component->graph;
	MrBound bound;
	MrEdges optimum = mr_match_subgraph(fragments->run, graph, component->price, &bound);

	for (int64 i = 0; i < optimum.count; i++)
		mr_edges_append(&fragments->optimum,
						mr_edge(component->vertex[mr_source(optimum.edge[i])],
								component->vertex[mr_target(optimum.edge[i])]),
						optimum.weight[i]);
	for (uint32 i = 0; i < graph->vertex_count; i++)
	{
		fragments->price[component->vertex[i]] = component->price[i];
		fragments->matching->capacity[component->vertex[i]] = 0;
	}
	fragments->bound.known += bound.known;
	fragments->bound.certified += bound.certified;
	mr_edges_free(&optimum);
}

/* Returns how many of the list's edges the fragment has, or -1 if some may be missing. */
static int64
count_edges_if_complete(const Fragments *fragments, uint32 root, const uint32 *first,
						bool is_everything)
{
	bool was_fetched = true;
	int64 listed = 0;
	int64 degrees = 0;

	for (uint32 v = root; v != MR_NONE; v = fragments->next[v])
	{
		listed += first[v + 1] - first[v];
		degrees += fragments->run->vertices.degree[v];
		was_fetched &= fragments->level[v] == 0;
	}
	return is_everything || was_fetched || degrees == 2 * listed ? listed : -1;
}

static void
solve_complete_fragments(Fragments *fragments, MrEdges *edges, bool is_everything)
{
	MrRun *run = fragments->run;
	Component *component = mr_array(run->budget, Component, 1);
	uint32 *first;

	mr_drop_closed_edges(fragments->matching->capacity, edges);
	first = index_edges(run, edges);
	link_members(fragments);
	for (uint32 root = 0; root < run->ids.count; root++)
	{
		int64 count;

		CHECK_FOR_INTERRUPTS();
		if (!is_small_fragment(fragments, root) || fragments->level[root] == TOO_LARGE)
			continue;
		count = count_edges_if_complete(fragments, root, first, is_everything);
		if (count < 0)
			continue;
		if (count * MR_LISTED_EDGE_BYTES + mr_subgraph_bytes(run, fragments->size[root], count) >
			mr_room(run->budget))
		{
			for (uint32 v = root; v != MR_NONE; v = fragments->next[v])
				fragments->level[v] = TOO_LARGE;
			continue;
		}
		list_members(fragments, root, component);
		component->graph.edges = list_edges(fragments, root, edges, first, count);
		solve_and_close(fragments, component);
		mr_edges_free(&component->graph.edges);
	}
	mr_free(first);
	mr_free(component);
}

/* Gives level 0 to as many small fragments as a scan can fetch, and returns their rows. */
static int64
choose_fragments(Fragments *fragments, int64 limit)
{
	const MrRun *run = fragments->run;
	int64 rows = 0;

	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (fragments->matching->capacity[v] == 0)
			fragments->level[v] = MR_DEAD;
		else if (fragments->level[v] == 0)
			fragments->level[v] = MR_UNRANKED;
	}
	for (uint32 root = 0; root < run->ids.count; root++)
	{
		int64 degrees = 0;

		CHECK_FOR_INTERRUPTS();
		if (!is_small_fragment(fragments, root) || fragments->level[root] == TOO_LARGE)
			continue;
		for (uint32 v = root; v != MR_NONE; v = fragments->next[v])
			degrees += run->vertices.degree[v];
		if (Min(rows + degrees, run->totals.edge_rows) > limit)
			continue;
		rows += degrees;
		for (uint32 v = root; v != MR_NONE; v = fragments->next[v])
			fragments->level[v] = 0;
	}
	return Min(rows, run->totals.edge_rows);
}

/* Returns whether another scan may solve more. */
static bool
fetch_and_solve(Fragments *fragments)
{
	MrRun *run = fragments->run;
	int64 limit = mr_sample_capacity(mr_room(run->budget) - SCAN_BYTES * run->ids.count, true);
	int64 rows = choose_fragments(fragments, run->has_duplicates ? limit * 2 / 3 : limit);
	MrScan scan = {
		.stage = MR_REFINE,
		.sample = {.limit = Min(2 * rows, limit), .order = MR_BY_FIRST_END, .is_weighted = true},
		.level = fragments->level};
	MrSample sample;
	bool is_any_small;

	if (rows == 0)
		return false;
	sample = mr_scan(run, &scan).sample;
	mr_edges_resize(run->budget, &sample.edges, sample.edges.count);
	is_any_small = sample.cutoff > 0 && join_fragments(fragments, &sample.edges);
	if (is_any_small)
		solve_complete_fragments(fragments, &sample.edges, false);
	mr_edges_free(&sample.edges);
	return is_any_small;
}

static void
solve_fragments(Fragments *fragments, MrEdges *known, bool is_everything)
{
	MrRun *run = fragments->run;
	int scans = 0;

	fragments->next = mr_array(run->budget, uint32, run->ids.count);
	fragments->level = mr_array(run->budget, uint16, run->ids.count);
	fragments->optimum = mr_edges_create(run->budget, fragments->matching->units / 2, true);
	for (uint32 v = 0; v < run->ids.count; v++)
		fragments->level[v] = MR_UNRANKED;
	solve_complete_fragments(fragments, known, is_everything);
	while (!is_everything && scans++ < MOST_SCANS && fetch_and_solve(fragments))
		;
	mr_free(fragments->level);
	mr_free(fragments->next);
}

MrBound
mr_solve_small_components(MrRun *run, MrMatching *matching, MrEdges *known, bool is_everything,
						  double *price)
{
	uint32 count = run->ids.count;
	Fragments fragments = {.run = run, .matching = matching, .price = price};

	if (run->totals.edge_rows * MR_LISTED_EDGE_BYTES > run->budget->limit ||
		Max(STATE_BYTES * count, mr_keep_heavier_bytes(count, matching->units)) +
				matching->units * MR_LISTED_EDGE_BYTES / 2 >
			mr_room(run->budget))
		return fragments.bound;
	fragments.root = mr_singletons(run->budget, count);
	fragments.size = mr_array(run->budget, uint32, count);
	if (join_fragments(&fragments, known))
		solve_fragments(&fragments, known, is_everything);
	mr_free(fragments.size);
	mr_free(fragments.root);
	if (fragments.optimum.count > 0)
	{
		mr_edges_normalize(run->budget, &fragments.optimum);
		mr_edges_normalize(run->budget, &matching->edges);
		mr_keep_heavier(run->budget, count, &matching->edges, &fragments.optimum);
	}
	mr_edges_free(&fragments.optimum);
	return fragments.bound;
}
