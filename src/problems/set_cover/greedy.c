/*
 * greedy.c
 *	  Weighted set cover by epsilon-greedy: Algorithm 3.
 *
 * An element's price is its share of the set that covered it.  Divided by the
 * guarantee, the prices overpay for no set.
 */
#include "postgres.h"

#include "problems/set_cover/cover.h"
#include "problems/set_cover/greedy_rounds.h"
#include "problems/set_cover/set_cover.h"

/* Less slack would tighten the guarantee by no visible amount, and may take many rounds. */
#define MIN_EPSILON 1e-6

static void
share_out(MrGreedy *greedy, const MrCandidate *candidate)
{
	MrSetCover *cover = greedy->argument;

	for (uint32 i = 0; i < candidate->count; i++)
	{
		if (greedy->open[candidate->elements[i]])
			cover->price[candidate->elements[i]] = candidate->weight / candidate->gain;
	}
}

static bool
take_set(MrGreedy *greedy, const MrCandidate *candidate, double slack)
{
	share_out(greedy, candidate);
	((MrSetCover *) greedy->argument)->chosen[candidate->set] = true;
	return true;
}

static bool
take_row(MrGreedy *greedy, const MrCandidate *candidate, double slack)
{
	share_out(greedy, candidate);
	return true;
}

/* A candidate that was offered is left with no elements. */
static void
take_rows(MrGreedy *greedy, const MrRowSample *sample)
{
	MrRun *run = greedy->run;
	MrSetCover *cover = greedy->argument;
	MrCandidate *candidates = mr_array(run->budget, MrCandidate, sample->count);

	for (uint32 i = 0; i < sample->count; i++)
		candidates[i] = (MrCandidate){sample->rows[i]->members, sample->rows[i]->weight, 0,
									  sample->rows[i]->member_count, i};
	mr_offer_candidates(greedy, candidates, (uint32) sample->count, sample->best_left_out);
	for (int64 i = 0; i < sample->count; i++)
	{
		const MrRow *row = sample->rows[i];

		if (candidates[i].count > 0)
			continue;
		mr_emit(run, mr_ids_add_guest(run->budget, &run->ids, row->key, mr_row_label(row)), MR_NONE,
				mr_unscaled(row->weight), 0);
		mr_sum_add(&cover->emitted_weight, row->weight);
	}
	mr_free(candidates);
}

/* With a row for each set, as in the paper, the row itself shows the set's ratio. */
static void
cover_rows(MrGreedy *greedy)
{
	MrRun *run = greedy->run;
	uint16 *level = mr_array(run->budget, uint16, run->ids.count);

	while (greedy->open_count > 0)
	{
		MrRowSample sample;

		for (uint32 element = 0; element < run->ids.count; element++)
			level[element] = greedy->open[element] ? 0 : MR_DEAD;
		sample = mr_fetch_rows(run, MR_ROWS_BY_RATIO, level);
		if (sample.count == 0)
			mr_input_changed(run);
		greedy->largest_set = Max(greedy->largest_set, sample.widest);
		take_rows(greedy, &sample);
		mr_row_sample_free(&sample);
	}
	mr_free(level);
}

static void
cover_greedily(MrRun *run, MrSetCover *cover, double factor, bool is_lean)
{
	MrGreedy greedy = {.run = run,
					   .weight = cover->weight,
					   .factor = factor,
					   .max_weight = INFINITY,
					   .decide = is_lean ? take_row : take_set,
					   .argument = cover};

	mr_greedy_begin(&greedy);
	if (is_lean)
		cover_rows(&greedy);
	else
		mr_greedy_rounds(&greedy, NULL, MR_ROUND);
	if (greedy.open_count > 0)
		mr_input_changed(run);
	cover->largest_set = Max(cover->largest_set, greedy.largest_set);
	mr_greedy_end(&greedy);
}

void
mr_solve_set_cover_greedily(MrRun *run, const MrSource *sets, double epsilon)
{
	MrSetCover cover;
	bool is_lean = mr_start_set_cover(run, sets, 0, &cover);
	double factor = 1 + Max(epsilon, MIN_EPSILON);
	double harmonic = 0;

	if (mr_needs_rounds(&cover))
		cover_greedily(run, &cover, factor, is_lean);
	for (int64 size = cover.largest_set; size > 0; size--)
		harmonic += 1.0 / (double) size;
	run->proof.guarantee = factor * harmonic;
	for (uint32 v = 0; v < run->ids.count; v++)
		cover.price[v] /= run->proof.guarantee;
	mr_finish_set_cover(run, &cover);
}
