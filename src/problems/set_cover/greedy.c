/*
 * greedy.c
 *	  Weighted set cover by epsilon-greedy: Algorithm 3.
 *
 * A set's ratio is its uncovered elements over its weight.  Each round fetches
 * the sets of best ratio, and learns a limit L on the ratios of all the others.
 * The central step then takes sets for as long as one is within 1 + epsilon of
 * both L and the best that it holds, through as many buckets as that allows.
 *
 * An element's price is its share of the set that covered it.  Divided by the
 * guarantee, the prices overpay for no set.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/heap.h"
#include "engine/ranking.h"
#include "problems/set_cover/set_cover.h"
#include "problems/set_cover/cover.h"

#define STATE_BYTES 80

/* Sets are ranked to six digits.  With less slack, none of those held might qualify. */
#define LEAST_EPSILON 1e-6

typedef struct Candidate
{
	const uint32 *elements;
	double weight;
	uint32 count;
	uint32 open; /* how many were uncovered when last counted */
} Candidate;

typedef struct Greedy
{
	MrRun *run;
	MrSetCover cover;
	double factor;	 /* 1 + epsilon */
	uint32 *is_open; /* by vertex: 1 for an uncovered element */
	int64 open_count;
	int64 largest; /* Delta: the most elements in one set */
} Greedy;

/* Marks a candidate that has been taken. */
#define TAKEN PG_UINT32_MAX

static double
recount(const Greedy *greedy, Candidate *candidate)
{
	CHECK_FOR_INTERRUPTS();
	candidate->open = 0;
	for (uint32 i = 0; i < candidate->count; i++)
		candidate->open += greedy->is_open[candidate->elements[i]];
	return mr_ratio(candidate->open, candidate->weight);
}

static void
take(Greedy *greedy, Candidate *candidate)
{
	for (uint32 i = 0; i < candidate->count; i++)
	{
		if (greedy->is_open[candidate->elements[i]])
			greedy->cover.price[candidate->elements[i]] = candidate->weight / candidate->open;
		greedy->is_open[candidate->elements[i]] = 0;
	}
	greedy->open_count -= candidate->open;
	candidate->open = TAKEN;
}

/* The heap's keys are limits: a ratio only falls, and is counted again when it comes up. */
static void
take_candidates(Greedy *greedy, Candidate *candidates, uint32 count, double best_left_out)
{
	MrHeap heap = mr_heap_create(greedy->run->budget, count);

	for (uint32 i = 0; i < count; i++)
		mr_heap_set(&heap, i, mr_double_bits(mr_ratio(candidates[i].count, candidates[i].weight)));
	while (heap.count > 0 && greedy->open_count > 0 &&
		   mr_bits_double(heap.key[0]) >= best_left_out / greedy->factor)
	{
		uint32 i = mr_heap_pop(&heap);
		double ratio = recount(greedy, &candidates[i]);
		double best = Max(best_left_out, heap.count > 0 ? mr_bits_double(heap.key[0]) : 0);

		if (ratio > 0 && ratio >= best / greedy->factor)
			take(greedy, &candidates[i]);
		else if (ratio > 0)
			mr_heap_set(&heap, i, mr_double_bits(ratio));
	}
	mr_heap_free(&heap);
}

static void
rank_sets(const Greedy *greedy, const uint32 *open_in, MrRanking *ranking)
{
	mr_ranking_reset(ranking, MR_DEAD);
	for (uint32 v = 0; v < greedy->run->ids.count; v++)
	{
		if (greedy->is_open[v])
			ranking->level[v] = MR_UNRANKED;
		else if (v < greedy->run->ids.side[0].count && open_in[v] > 0)
			mr_rank(ranking, v, ~mr_shorten(mr_ratio(open_in[v], greedy->cover.weight[v])));
	}
}

/* Repeated rows inflate a tally, but it stays a limit; a set that is held gets an exact count. */
static double
best_ratio_left_out(const Greedy *greedy, const MrRanking *ranking, const uint64 *tally,
					uint32 *open_in)
{
	double best = 0;

	for (uint32 place = 0; place < ranking->count; place++)
	{
		uint32 set = mr_ranked(ranking, place);

		if (place < ranking->held)
			open_in[set] = 0;
		else if (tally)
			open_in[set] = (uint32) Min(open_in[set], tally[set]);
		best = Max(best, mr_ratio(open_in[set], greedy->cover.weight[set]));
	}
	return best;
}

static void
take_held_sets(Greedy *greedy, const MrEdges *held, uint32 held_sets, double best_left_out,
			   uint32 *open_in)
{
	MrBudget *budget = greedy->run->budget;
	uint32 *elements = mr_array(budget, uint32, held->count);
	Candidate *candidates = mr_array(budget, Candidate, held_sets);
	uint32 count = 0;

	for (int64 i = 0; i < held->count; i++)
		elements[i] = mr_high(held->edge[i]);
	for (int64 start = 0, end; start < held->count && count < held_sets; start = end)
	{
		end = mr_edges_run_end(held, start);
		candidates[count++] =
			(Candidate){elements + start, greedy->cover.weight[mr_low(held->edge[start])],
						(uint32) (end - start), 0};
	}
	take_candidates(greedy, candidates, count, best_left_out);
	for (uint32 i = 0; i < count; i++)
	{
		uint32 set = mr_low(held->edge[candidates[i].elements - elements]);

		greedy->cover.chosen[set] = candidates[i].open == TAKEN;
		(void) recount(greedy, &candidates[i]);
		open_in[set] = candidates[i].open;
	}
	mr_free(candidates);
	mr_free(elements);
}

/* The first round holds whole sets, so it knows their sizes without the repeated rows. */
static void
find_largest_set(Greedy *greedy, const MrEdges *held, const uint32 *open_in)
{
	for (int64 start = 0, end; start < held->count; start = end)
	{
		end = mr_edges_run_end(held, start);
		greedy->largest = Max(greedy->largest, end - start);
	}
	for (uint32 set = 0; set < greedy->run->ids.side[0].count; set++)
		greedy->largest = Max(greedy->largest, open_in[set]);
}

static void
cover_memberships(Greedy *greedy)
{
	MrRun *run = greedy->run;
	uint32 *open_in = mr_array(run->budget, uint32, run->ids.side[0].count);
	MrRanking ranking = mr_ranking_create(run);
	int64 limit = mr_round_limit(run, STATE_BYTES, false);

	for (uint32 set = 0; set < run->ids.side[0].count; set++)
		open_in[set] = Min(run->vertices.degree[set], run->ids.side[1].count);
	for (bool is_first = true; greedy->open_count > 0; is_first = false)
	{
		MrFindings found;
		double best_left_out;

		rank_sets(greedy, open_in, &ranking);
		if (ranking.count == 0)
			mr_input_changed(run);
		found = mr_fetch_ranked(&ranking, MR_ROUND, MR_BY_FIRST_END, limit,
								is_first ? NULL : greedy->is_open);
		best_left_out = best_ratio_left_out(greedy, &ranking, found.tally, open_in);
		mr_free(found.tally);
		if (is_first)
			find_largest_set(greedy, &found.sample.edges, open_in);
		take_held_sets(greedy, &found.sample.edges, ranking.held, best_left_out, open_in);
		mr_edges_free(&found.sample.edges);
	}
	mr_ranking_free(&ranking);
	mr_free(open_in);
}

static void
take_rows(Greedy *greedy, const MrRowSample *sample)
{
	MrRun *run = greedy->run;
	Candidate *candidates = mr_array(run->budget, Candidate, sample->count);

	for (int64 i = 0; i < sample->count; i++)
		candidates[i] = (Candidate){sample->rows[i]->members, sample->rows[i]->weight,
									sample->rows[i]->member_count, 0};
	take_candidates(greedy, candidates, (uint32) sample->count,
					mr_bits_double(sample->best_left_out));
	for (int64 i = 0; i < sample->count; i++)
	{
		const MrRow *row = sample->rows[i];

		if (candidates[i].open != TAKEN)
			continue;
		mr_emit(run, mr_ids_add_guest(run->budget, &run->ids, row->key, mr_row_label(row)), MR_NONE,
				row->weight, 0);
		run->proof.objective += row->weight;
	}
	mr_free(candidates);
}

/* With a row for each set, as in the paper, the row itself shows the set's ratio. */
static void
cover_rows(Greedy *greedy)
{
	MrRun *run = greedy->run;
	uint16 *level = mr_array(run->budget, uint16, run->ids.count);

	while (greedy->open_count > 0)
	{
		MrRowSample sample;

		for (uint32 element = 0; element < run->ids.count; element++)
			level[element] = greedy->is_open[element] ? 0 : MR_DEAD;
		sample = mr_fetch_rows(run, MR_ROWS_BY_RATIO, level);
		if (sample.count == 0)
			mr_input_changed(run);
		greedy->largest = Max(greedy->largest, sample.widest);
		take_rows(greedy, &sample);
		mr_row_sample_free(&sample);
	}
	mr_free(level);
}

void
mr_solve_set_cover_greedily(MrRun *run, const MrSource *sets, double epsilon)
{
	Greedy greedy = {.run = run, .factor = 1 + Max(epsilon, LEAST_EPSILON), .largest = 1};
	bool is_lean = mr_start_set_cover(run, sets, 0, &greedy.cover);
	double harmonic = 0;

	greedy.is_open = mr_array0(run->budget, uint32, run->ids.count);
	for (uint32 element = run->ids.side[0].count; element < run->ids.count; element++)
	{
		greedy.is_open[element] = run->vertices.degree[element] > 0;
		greedy.open_count += greedy.is_open[element];
	}
	if (is_lean)
		cover_rows(&greedy);
	else
		cover_memberships(&greedy);
	mr_free(greedy.is_open);
	for (int64 size = greedy.largest; size > 0; size--)
		harmonic += 1.0 / (double) size;
	run->proof.guarantee = greedy.factor * harmonic;
	for (uint32 v = 0; v < run->ids.count; v++)
		greedy.cover.price[v] /= run->proof.guarantee;
	mr_finish_set_cover(run, &greedy.cover);
}
