/*
 * row_weighting.c
 *	  Local search for set cover (after Gao, Yao, Weise and Li).
 *
 * The choice is always kept cheaper than the best cover.  Each move covers one
 * open element and drops the sets that are least missed, and elements that stay
 * open grow more urgent, until a cheaper cover turns up.
 */
#include "postgres.h"

#include "problems/set_cover/search/row_weighting.h"

/* Costs are whole multiples of this, so sums are exact; a gain must be many times it. */
#define COST_UNIT 0x1p-44
#define LEAST_GAIN 4096

/* From a larger choice, the set to drop is the best of this many at random. */
#define DROP_CANDIDATES 200

typedef struct Set
{
	int64 score; /* the urgency that it alone covers if chosen, or that it would cover if not */
	float cheapness;
	uint32 moved_at;
} Set;

typedef struct Element
{
	int64 urgency;
	uint32 covering;
	uint32 covered_by; /* exclusive or of those sets */
} Element;

/* The chosen sets, or the open elements. */
typedef struct Bag
{
	uint32 *items;
	uint32 count;
} Bag;

typedef struct Search
{
	const MrCoverKernel *kernel;
	MrRandom *random;
	MrSteps steps;
	Set *sets;
	Element *elements;
	uint32 *place; /* by vertex: in its bag */
	Bag chosen;
	Bag open;
	int64 cost;
	uint32 move;
} Search;

static inline void
bag_add(Search *search, Bag *bag, uint32 vertex)
{
	search->place[vertex] = bag->count;
	bag->items[bag->count++] = vertex;
}

static inline void
bag_remove(Search *search, Bag *bag, uint32 vertex)
{
	uint32 moved = bag->items[--bag->count];

	bag->items[search->place[vertex]] = moved;
	search->place[moved] = search->place[vertex];
}

static inline Element *
element_at(const Search *search, uint32 vertex)
{
	return &search->elements[vertex - search->kernel->set_count];
}

static inline int64
whole_cost(const Search *search, uint32 set)
{
	return (int64) (search->kernel->cost[set] / COST_UNIT);
}

static inline void
add_to_scores(Search *search, uint32 element, int64 change)
{
	mr_foreach_arc (arc, &search->kernel->graph, element)
		search->sets[search->kernel->graph.neighbor[arc]].score += change;
	search->steps.left -= mr_degree(&search->kernel->graph, element);
}

/* Adds the set if "change" is 1, and drops it if -1.  Its own score stays as it is. */
static inline void
toggle(Search *search, uint32 set, int change)
{
	const MrGraph *graph = &search->kernel->graph;
	int64 score = search->sets[set].score;

	mr_foreach_arc (arc, graph, set)
	{
		Element *element = element_at(search, graph->neighbor[arc]);
		uint32 others = element->covering - (change < 0);

		if (others == 0)
		{
			add_to_scores(search, graph->neighbor[arc], -change * element->urgency);
			(change > 0 ? bag_remove : bag_add)(search, &search->open, graph->neighbor[arc]);
		}
		else if (others == 1)
			search->sets[element->covered_by ^ (change < 0 ? set : 0)].score -=
				change * element->urgency;
		element->covering += change;
		element->covered_by ^= set;
	}
	(change > 0 ? bag_add : bag_remove)(search, &search->chosen, set);
	search->sets[set].score = score;
	search->sets[set].moved_at = search->move;
	search->cost += change * whole_cost(search, set);
	(void) mr_spend(&search->steps, 8 + 2 * (int64) mr_degree(graph, set));
}

/* The higher score for the cost if "sign" is 1, the lower if -1; of equals, the longer unmoved. */
static inline uint32
better_of(const Search *search, uint32 best, uint32 set, float sign, float *best_merit)
{
	float merit = sign * (float) search->sets[set].score * search->sets[set].cheapness;

	if (best != MR_NONE &&
		(merit < *best_merit ||
		 (merit == *best_merit && search->sets[set].moved_at >= search->sets[best].moved_at)))
		return best;
	*best_merit = merit;
	return set;
}

static void
drop_least_missed(Search *search, uint32 spared)
{
	bool samples = search->chosen.count > DROP_CANDIDATES;
	uint32 tries = samples ? DROP_CANDIDATES / 2 : search->chosen.count;
	uint32 best = MR_NONE;
	float merit = 0;

	for (uint32 i = 0; i < tries; i++)
	{
		uint32 set =
			search->chosen
				.items[samples ? mr_random_below(search->random, search->chosen.count) : i];

		if (set != spared)
			best = better_of(search, best, set, -1, &merit);
	}
	search->steps.left -= 2 * (int64) tries;
	toggle(search, best != MR_NONE ? best : spared, -1);
}

/* A set that was only just dropped does not come straight back. */
static uint32
cover_an_element(Search *search)
{
	const MrGraph *graph = &search->kernel->graph;
	uint32 element = search->open.items[mr_random_below(search->random, search->open.count)];
	uint32 tenure = 1 + mr_random_below(search->random, 3);
	uint32 best = MR_NONE;
	float merit = 0;

	mr_foreach_arc (arc, graph, element)
	{
		if (search->sets[graph->neighbor[arc]].moved_at + tenure < search->move)
			best = better_of(search, best, graph->neighbor[arc], 1, &merit);
	}
	if (best == MR_NONE)
		best = graph->neighbor[graph->first[element] +
							   mr_random_below(search->random, mr_degree(graph, element))];
	search->steps.left -= 2 * (int64) mr_degree(graph, element);
	toggle(search, best, 1);
	return best;
}

static void
begin(Search *search, const bool *chosen)
{
	const MrCoverKernel *kernel = search->kernel;

	for (uint32 set = 0; set < kernel->set_count; set++)
		search->sets[set] = (Set){mr_degree(&kernel->graph, set),
								  (float) (1 / Max(kernel->cost[set], COST_UNIT)), 0};
	for (uint32 element = kernel->set_count; element < kernel->graph.vertex_count; element++)
	{
		*element_at(search, element) = (Element){1, 0, 0};
		bag_add(search, &search->open, element);
	}
	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		if (chosen[set])
			toggle(search, set, 1);
	}
}

static void
improve(Search *search, int64 enough, bool *chosen)
{
	int64 best = search->cost;
	uint32 added = MR_NONE;

	for (search->move = 8; search->steps.left > 0 && search->move < PG_INT32_MAX; search->move++)
	{
		if (search->open.count == 0 && search->cost <= best)
		{
			best = search->cost;
			memset(chosen, 0, search->kernel->set_count * sizeof(bool));
			for (uint32 i = 0; i < search->chosen.count; i++)
				chosen[search->chosen.items[i]] = true;
			search->steps.left -= search->chosen.count + search->kernel->set_count / 16;
		}
		if (best <= enough + LEAST_GAIN)
			return;
		if (search->open.count > 0)
			added = cover_an_element(search);
		while (search->cost > best - LEAST_GAIN)
			drop_least_missed(search, added);
		for (uint32 i = 0; i < search->open.count; i++)
		{
			element_at(search, search->open.items[i])->urgency++;
			add_to_scores(search, search->open.items[i], 1);
		}
	}
}

void
mr_cover_by_row_weighting(const MrCoverKernel *kernel, double enough, MrSteps steps,
						  MrRandom *random, bool *chosen)
{
	MrBudget *budget = kernel->budget;
	uint32 element_count = kernel->graph.vertex_count - kernel->set_count;
	Search search = {.kernel = kernel,
					 .random = random,
					 .steps = steps,
					 .sets = mr_array(budget, Set, kernel->set_count),
					 .elements = mr_array(budget, Element, element_count),
					 .place = mr_array(budget, uint32, kernel->graph.vertex_count),
					 .chosen = {mr_array(budget, uint32, kernel->set_count), 0},
					 .open = {mr_array(budget, uint32, element_count), 0}};

	begin(&search, chosen);
	improve(&search, (int64) (Max(enough, 0) / COST_UNIT), chosen);
	mr_free(search.open.items);
	mr_free(search.chosen.items);
	mr_free(search.place);
	mr_free(search.elements);
	mr_free(search.sets);
}
