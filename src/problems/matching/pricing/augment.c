/*
 * augment.c
 *	  Improves a b-matching along alternating paths.
 *
 * From a vertex with capacity to spare, the search takes an edge and displaces a
 * mate of its far end, who then has capacity to spare in turn.  Prices say what
 * that vertex can still hope to gain, and the most hopeful goes next.  Blossoms
 * are not shrunk, but a vertex may be met from either side in one search.
 */
#include "postgres.h"

#include "core/heap.h"
#include "problems/matching/pricing/market.h"

/* Short searches from every vertex come first, since most gains lie near. */
#define FIRST_SEARCH_STEPS 128
#define SEARCH_GROWTH 8

/* What a visit costs beside its arcs, in steps. */
#define VISIT_STEPS 8

/* An arc that gains less than this share of its head's price is passed over.  Less finds more. */
#define PROMISING_SHARE 0.9

/* A search goes on while it can hope for this many times its best gain.  Less takes longer. */
#define WORTHWHILE_HOPE 1.25

/* A gain must stand clear of the rounding of short weights. */
#define SMALLEST_GAIN 1e-6

/* How the search came to displace a vertex. */
typedef struct Visit
{
	double gain; /* of the path so far */
	uint32 search;
	uint32 taker;  /* the vertex displaced before */
	uint32 arc;	   /* from the taker to this vertex's mate */
	uint32 beside; /* marks the mates of the vertex being expanded */
} Visit;

typedef struct Search
{
	const MrMarket *market;
	const double *price;
	MrMates *mates;
	Visit *visits;
	MrHeap heap;
	uint32 number;
	MrSteps steps;

	/* The best path ends by displacing "last", which then takes "last_arc" if there is one. */
	double best_gain;
	uint32 last;
	uint32 last_arc;
} Search;

static inline bool
has_spare(const Search *search, uint32 vertex)
{
	return search->mates->count[vertex] < search->market->capacity[vertex];
}

static inline MrMate *
mates_of(const Search *search, uint32 vertex)
{
	return search->mates->mate + search->market->first_unit[vertex];
}

static inline bool
is_settled(const Search *search, uint32 vertex)
{
	return search->visits[vertex].search == search->number && !mr_heap_holds(&search->heap, vertex);
}

static bool
is_on_path(Search *search, uint32 vertex, uint32 end)
{
	if (!is_settled(search, vertex))
		return false;
	for (; end != MR_NONE && end != vertex; end = search->visits[end].taker)
		search->steps.left--;
	return end == vertex;
}

static inline void
note_ending(Search *search, double gain, uint32 last, uint32 last_arc)
{
	if (gain > search->best_gain)
	{
		search->best_gain = gain;
		search->last = last;
		search->last_arc = last_arc;
	}
}

static inline void
displace(Search *search, uint32 taker, uint32 arc, MrMate mate, double gain)
{
	Visit *visit = &search->visits[mate.vertex];
	double hope = gain + search->price[mate.vertex];

	if (hope <= search->best_gain || (visit->search == search->number &&
									  (gain <= visit->gain || is_settled(search, mate.vertex))))
		return;
	*visit = (Visit){gain, search->number, taker, arc, visit->beside};
	mr_heap_set(&search->heap, mate.vertex, mr_double_bits(hope));
	note_ending(search, gain, mate.vertex, MR_NONE);
}

static void
mark_mates(Search *search, uint32 vertex, uint32 mark)
{
	for (uint32 i = 0; i < search->mates->count[vertex]; i++)
		search->visits[mates_of(search, vertex)[i].vertex].beside = mark;
}

static void
expand(Search *search, uint32 u)
{
	const MrGraph *graph = &search->market->graph;

	mark_mates(search, u, true);
	mr_foreach_arc (arc, graph, u)
	{
		uint32 v = graph->neighbor[arc];
		double gain = search->visits[u].gain + mr_lengthen(graph->weight[arc]);

		/* A mate is worth about its edge less v's price, so most arcs can be dismissed here. */
		if (!has_spare(search, v) && gain < search->price[v] * PROMISING_SHARE)
			continue;
		if (search->visits[v].beside || is_on_path(search, v, u))
			continue;
		if (has_spare(search, v))
		{
			note_ending(search, gain, u, arc);
			continue;
		}
		search->steps.left -= search->mates->count[v];
		for (uint32 i = 0; i < search->mates->count[v]; i++)
		{
			MrMate mate = mates_of(search, v)[i];

			displace(search, u, arc, mate, gain - mr_lengthen(mate.weight));
		}
	}
	mark_mates(search, u, false);
}

static void
forget_mate(Search *search, uint32 vertex, uint32 former)
{
	MrMate *mate = mates_of(search, vertex);

	while (mate->vertex != former)
		mate++;
	*mate = mates_of(search, vertex)[--search->mates->count[vertex]];
}

static void
apply_best_path(Search *search)
{
	const MrGraph *graph = &search->market->graph;
	uint32 arc = search->last_arc;

	for (uint32 u = search->last; u != MR_NONE; u = search->visits[u].taker)
	{
		if (search->visits[u].taker != MR_NONE)
		{
			forget_mate(search, u, graph->neighbor[search->visits[u].arc]);
			forget_mate(search, graph->neighbor[search->visits[u].arc], u);
		}
		if (arc != MR_NONE)
			mr_join(search->market, search->mates, u, graph->neighbor[arc], graph->weight[arc]);
		arc = search->visits[u].arc;
	}
}

typedef enum Outcome
{
	IMPROVED,
	HOPELESS,
	CUT_SHORT,
} Outcome;

static Outcome
search_from(Search *search, uint32 root, int64 limit, MrSteps *steps)
{
	Outcome outcome = HOPELESS;

	search->best_gain = search->price[root] * SMALLEST_GAIN;
	search->last = MR_NONE;
	search->steps.left = limit;
	search->visits[root] = (Visit){0, ++search->number, MR_NONE, MR_NONE, false};
	mr_heap_set(&search->heap, root, PG_UINT64_MAX);
	while (search->heap.count > 0 &&
		   search->heap.key[0] > mr_double_bits(search->best_gain * WORTHWHILE_HOPE))
	{
		uint32 u = mr_heap_pop(&search->heap);

		expand(search, u);
		if (!mr_spend(&search->steps, VISIT_STEPS + mr_degree(&search->market->graph, u)))
		{
			outcome = CUT_SHORT;
			break;
		}
	}
	mr_heap_clear(&search->heap);
	steps->left -= limit - search->steps.left;
	if (search->last == MR_NONE)
		return outcome;
	apply_best_path(search);
	return IMPROVED;
}

/* Returns whether a longer pass might find more. */
static bool
search_everywhere(Search *search, int64 limit, MrSteps *steps)
{
	bool is_promising = false;

	for (uint32 root = 0; root < search->market->graph.vertex_count && steps->left > 0; root++)
	{
		Outcome outcome = IMPROVED;

		while (outcome == IMPROVED && has_spare(search, root) && search->price[root] > 0 &&
			   steps->left > 0 && search->number < PG_UINT32_MAX)
		{
			outcome = search_from(search, root, limit, steps);
			is_promising |= outcome != HOPELESS;
		}
	}
	return is_promising;
}

static void
fill_greedily(Search *search)
{
	const MrGraph *graph = &search->market->graph;

	for (uint32 u = 0; u < graph->vertex_count; u++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!has_spare(search, u))
			continue;
		mark_mates(search, u, true);
		mr_foreach_arc (arc, graph, u)
		{
			uint32 v = graph->neighbor[arc];

			if (has_spare(search, u) && has_spare(search, v) && !search->visits[v].beside)
				mr_join(search->market, search->mates, u, v, graph->weight[arc]);
		}
		mark_mates(search, u, false);
	}
}

int64
mr_augment_bytes(int64 vertices, int64 units)
{
	/* A visit, a place in the heap and a count of mates. */
	return vertices * (int64) (sizeof(Visit) + sizeof(uint64) + 3 * sizeof(uint32)) +
		   units * (int64) sizeof(MrMate);
}

void
mr_augment(const MrMarket *market, const double *price, MrSteps *steps, MrMates *mates)
{
	uint32 count = market->graph.vertex_count;
	Search search = {.market = market,
					 .price = price,
					 .mates = mates,
					 .visits = mr_array0(market->budget, Visit, count),
					 .heap = mr_heap_create(market->budget, count)};
	int64 limit = FIRST_SEARCH_STEPS;

	while (search_everywhere(&search, limit, steps) && steps->left > 0)
		limit = Min(limit * SEARCH_GROWTH, steps->left);
	fill_greedily(&search);
	mr_heap_free(&search.heap);
	mr_free(search.visits);
}
