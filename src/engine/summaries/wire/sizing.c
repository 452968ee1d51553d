/*
 * sizing.c
 *	  How large a budget and a sample are.
 */
#include "postgres.h"

#include <math.h>

#include "engine/summaries/wire/sizing.h"

/* The census table while it grows, or beside another's summary of it. */
#define CENSUS_STATE 58

/* A label's pointer, length and padding. */
#define CENSUS_EXTRA 20

int64
mr_floor(const MrSizing *sizing, int64 vertices, int64 text_bytes)
{
	return sizing->floor_per_vertex * vertices + text_bytes + MR_MB;
}

int64
mr_paper_room(const MrSizing *sizing, int64 vertices, int64 text_bytes, int state)
{
	int64 of_floor = MR_PAPER_FLOOR * vertices + MR_MB;

	if (text_bytes > 0)
		state += CENSUS_EXTRA;
	return Max(sizing->work_memory - text_bytes, of_floor) - state * vertices - MR_RESERVED_BYTES;
}

int64
mr_eta(const MrSizing *sizing, int64 vertices)
{
	return (int64) (2 * pow((double) Max(vertices, 1), 1 + sizing->mu));
}

/* A buffer of 1.25 times the limit, and beside it a summary or the sort's spare copy. */
int64
mr_sample_capacity(int64 room, bool is_weighted)
{
	int64 record = mr_sampled_edge_bytes(is_weighted);

	return Max(Min(room * 4 / 9, MR_SAMPLE_BYTES) / record, 1);
}

int64
mr_first_sample_limit(const MrRequestHeader *header, int64 vertices, int64 text_bytes)
{
	int64 room = mr_paper_room(&header->sizing, vertices, text_bytes, CENSUS_STATE);

	return Min(mr_eta(&header->sizing, vertices),
			   mr_sample_capacity(room * 7 / 8, header->sample.is_weighted));
}
