/*
 * greedy_rounds.c
 *	  The rounds of epsilon-greedy: Algorithm 3.
 *
 * A set's ratio is the value of its uncovered elements over its weight.  Each round
 * fetches the sets of best ratio, and learns a limit L on the ratios of all the others.
 * The central step then takes the best set that it holds for as long as that is
 * within 1 + epsilon of L, through as many buckets as that allows.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "core/heap.h"
#include "engine/ranking.h"
#include "problems/set_cover/greedy_rounds.h"

/* What the census, the scan, the rounds and their caller keep for a vertex. */
#define STATE_BYTES 80

/* What a round's central step borrows for a set: a candidate, and its place in the heap. */
#define CENTRAL_BYTES ((int) (sizeof(MrCandidate) + sizeof(uint64) + 2 * sizeof(uint32)))

typedef struct Rounds
{
	MrGreedy *greedy;
	MrRanking ranking;
	double *gain_limit; /* by set: exact once a round has held it, and 0 if it is out */
} Rounds;

void
mr_greedy_begin(MrGreedy *greedy)
{
	const MrRun *run = greedy->run;

	greedy->open = mr_array0(run->budget, uint32, run->ids.count);
	greedy->open_count = 0;
	for (uint32 element = run->ids.side[0].count; element < run->ids.count; element++)
	{
		greedy->open[element] =
			run->vertices.degree[element] > 0 && (!greedy->value || greedy->value[element] > 0);
		greedy->open_count += greedy->open[element];
	}
}

void
mr_greedy_end(MrGreedy *greedy)
{
	mr_free(greedy->open);
}

static double
gain_of(const MrGreedy *greedy, const MrCandidate *candidate)
{
	uint32 count = 0;
	double gain = 0;

	CHECK_FOR_INTERRUPTS();
	if (greedy->value == NULL)
	{
		for (uint32 i = 0; i < candidate->count; i++)
			count += greedy->open[candidate->elements[i]];
		return count;
	}
	for (uint32 i = 0; i < candidate->count; i++)
		gain += greedy->open[candidate->elements[i]] ? greedy->value[candidate->elements[i]] : 0;
	return gain;
}

static void
offer(MrGreedy *greedy, MrCandidate *candidate, double slack)
{
	bool is_taken = greedy->decide(greedy, candidate, slack);

	for (uint32 i = 0; is_taken && i < candidate->count; i++)
	{
		greedy->open_count -= greedy->open[candidate->elements[i]] != 0;
		greedy->open[candidate->elements[i]] = 0;
	}
	candidate->count = 0;
}

/* The heap's keys are limits: a ratio only falls, and is counted again when it comes up. */
void
mr_offer_candidates(MrGreedy *greedy, MrCandidate *candidates, uint32 count, uint64 best_left_out)
{
	MrHeap heap = mr_heap_create(greedy->run->budget, count);

	for (uint32 i = 0; i < count; i++)
	{
		candidates[i].gain = gain_of(greedy, &candidates[i]);
		mr_heap_set(&heap, i, mr_ratio_key(candidates[i].gain, candidates[i].weight));
	}
	while (heap.count > 0 && greedy->open_count > 0)
	{
		MrCandidate *best = &candidates[heap.item[0]];
		uint64 key;

		if (mr_ratio_key(best->gain * greedy->factor, best->weight) < best_left_out)
			break;
		best->gain = best->weight <= greedy->max_weight ? gain_of(greedy, best) : 0;
		key = mr_ratio_key(best->gain, best->weight);
		if (key == 0)
			(void) mr_heap_pop(&heap);
		else if (key < heap.key[0])
			mr_heap_set(&heap, heap.item[0], key);
		else
			offer(greedy, &candidates[mr_heap_pop(&heap)],
				  key < best_left_out ? greedy->factor : 1);
	}
	mr_heap_free(&heap);
}

/*
 * The limits of the sets that the last round left out are from before its
 * choices, so their order is by a guess: that they kept the average "share".
 * After a round that takes nothing the order is exact, and the next one takes a set.
 */
static void
rank_sets(Rounds *rounds, double share)
{
	const MrGreedy *greedy = rounds->greedy;
	const MrIds *ids = &greedy->run->ids;
	MrRanking *ranking = &rounds->ranking;
	uint64 *key = mr_array(greedy->run->budget, uint64, ids->side[0].count);

	ranking->count = 0;
	for (uint32 set = 0; set < ids->side[0].count; set++)
	{
		double gain = rounds->gain_limit[set] * (mr_is_held(ranking, set) ? 1 : share);

		ranking->level[set] = MR_DEAD;
		if (gain == 0 || greedy->weight[set] > greedy->max_weight)
			continue;
		key[ranking->count] = ~mr_ratio_key(gain, greedy->weight[set]);
		mr_rank(ranking, set, 0);
	}
	mr_sort(greedy->run->budget, key, ranking->order, ranking->count);
	mr_free(key);
	for (uint32 place = 0; place < ranking->count; place++)
		ranking->order[place] = mr_sort_key(place, mr_ranked(ranking, place));
	for (uint32 element = ids->side[0].count; element < ids->count; element++)
		ranking->level[element] = greedy->open[element] ? MR_UNRANKED : MR_DEAD;
}

static double
top_open_value(const MrGreedy *greedy)
{
	const MrIds *ids = &greedy->run->ids;
	double top = greedy->value ? 0 : 1;

	for (uint32 element = ids->side[0].count; greedy->value && element < ids->count; element++)
		top = Max(top, greedy->open[element] ? greedy->value[element] : 0);
	return top;
}

/*
 * Rounds the open values up to whole numbers of the unit that it returns, for a
 * tally.  The sets count too, to show which elements are out of reach: a precious
 * one would keep the unit coarse for ever.
 */
static double
prepare_tally(const Rounds *rounds)
{
	MrGreedy *greedy = rounds->greedy;
	const MrIds *ids = &greedy->run->ids;
	double unit;

	if (greedy->value == NULL)
		return 1;
	unit = ldexp(1, ilogb(top_open_value(greedy)) - 30);
	memset(greedy->open, 0, ids->side[0].count * sizeof(uint32));
	for (uint32 place = 0; place < rounds->ranking.count; place++)
		greedy->open[mr_ranked(&rounds->ranking, place)] = 1;
	for (uint32 element = ids->side[0].count; element < ids->count; element++)
	{
		if (greedy->open[element])
			greedy->open[element] = (uint32) Max(ceil(greedy->value[element] / unit), 1);
	}
	return unit;
}

static void
close_unreachable_elements(MrGreedy *greedy, const uint64 *tally)
{
	for (uint32 element = greedy->run->ids.side[0].count; element < greedy->run->ids.count;
		 element++)
	{
		if (greedy->open[element] == 0 || tally[element] > 0)
			continue;
		greedy->open[element] = 0;
		greedy->open_count--;
	}
}

/* Repeated rows inflate a tally, but it stays a limit. */
static uint64
best_ratio_left_out(const Rounds *rounds, const uint64 *tally, double unit)
{
	const MrRanking *ranking = &rounds->ranking;
	uint64 best = 0;

	for (uint32 place = 0; place < ranking->count; place++)
	{
		uint32 set = mr_ranked(ranking, place);
		double *limit = &rounds->gain_limit[set];

		if (place < ranking->held)
			*limit = 0;
		else if (tally)
			*limit = Min(*limit, (double) tally[set] * unit);
		best = Max(best, mr_ratio_key(*limit, rounds->greedy->weight[set]));
	}
	return best;
}

static void
offer_held_sets(const Rounds *rounds, MrEdges *held, uint64 best_left_out)
{
	MrGreedy *greedy = rounds->greedy;
	uint32 *elements = mr_array(greedy->run->budget, uint32, held->count);
	MrCandidate *candidates = mr_array(greedy->run->budget, MrCandidate, rounds->ranking.held);
	uint32 count = 0;

	for (int64 i = 0; i < held->count; i++)
		elements[i] = mr_high(held->edge[i]);
	for (int64 start = 0, end; start < held->count && count < rounds->ranking.held; start = end)
	{
		uint32 set = mr_low(held->edge[start]);

		end = mr_edges_run_end(held, start);
		candidates[count++] =
			(MrCandidate){elements + start, greedy->weight[set], 0, (uint32) (end - start), set};
		greedy->largest_set = Max(greedy->largest_set, end - start);
	}
	mr_edges_free(held);
	mr_offer_candidates(greedy, candidates, count, best_left_out);
	for (uint32 i = 0; i < count; i++)
		rounds->gain_limit[candidates[i].set] = gain_of(greedy, &candidates[i]);
	mr_free(candidates);
	mr_free(elements);
}

static int64
size_limit(const MrRun *run, uint32 set)
{
	return Min(run->vertices.degree[set], run->ids.side[1].count);
}

/* The first round holds whole sets, so it knows their sizes without the repeated rows. */
static void
run_round(Rounds *rounds, MrStage stage, bool is_first)
{
	MrGreedy *greedy = rounds->greedy;
	MrRanking *ranking = &rounds->ranking;
	double unit = prepare_tally(rounds);
	int64 limit = greedy->fills_memory ? mr_kernel_limit(greedy->run, CENTRAL_BYTES, false)
									   : mr_round_limit(greedy->run, STATE_BYTES, false);
	MrFindings found = mr_fetch_ranked(ranking, stage, MR_BY_FIRST_END, limit,
									   is_first && !greedy->value ? NULL : greedy->open);
	uint64 best_left_out = best_ratio_left_out(rounds, found.tally, unit);

	if (greedy->value)
		close_unreachable_elements(greedy, found.tally);
	mr_free(found.tally);
	for (uint32 place = ranking->held; is_first && place < ranking->count; place++)
		greedy->largest_set =
			Max(greedy->largest_set, size_limit(greedy->run, mr_ranked(ranking, place)));
	offer_held_sets(rounds, &found.sample.edges, best_left_out);
}

void
mr_greedy_rounds(MrGreedy *greedy, const bool *eligible, MrStage stage)
{
	MrRun *run = greedy->run;
	Rounds rounds = {greedy, mr_ranking_create(run),
					 mr_array(run->budget, double, run->ids.side[0].count)};
	double top = top_open_value(greedy);
	double share = 1;

	mr_ranking_reset(&rounds.ranking, MR_DEAD);
	for (uint32 set = 0; set < run->ids.side[0].count; set++)
		rounds.gain_limit[set] =
			!eligible || eligible[set] ? (double) size_limit(run, set) * top : 0;
	for (bool is_first = true; greedy->open_count > 0; is_first = false)
	{
		int64 open_before = greedy->open_count;

		rank_sets(&rounds, share);
		if (rounds.ranking.count == 0)
			break;
		run_round(&rounds, stage, is_first);
		share = (double) greedy->open_count / (double) open_before;
	}
	mr_free(rounds.gain_limit);
	mr_ranking_free(&rounds.ranking);
}
