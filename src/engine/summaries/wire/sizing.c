/*
 * sizing.c
 *	  How large a budget and a sample are.
 */
#include "postgres.h"

#include <math.h>

#include "engine/summaries/wire/sizing.h"

/* A slot of the census: a key, a number and a degree. */
#define SLOT_BYTES ((int) (sizeof(uint64) + 2 * sizeof(uint32)))

/*
 * The census's table is at least half full.  A sender's slots and their new numbers
 * lie beside it while it merges, and its sample may be larger than ours: see below.
 */
#define CENSUS_STATE (2 * SLOT_BYTES * 9 / 5 + 1)

/* A label's length and padding, and a pointer in an array that is at least two thirds full. */
#define LABEL_STATE ((int) (2 * sizeof(MrLabel) + sizeof(MrLabel *) * 3 / 2))

/* A label's length and padding in a message. */
#define SENT_LABEL_BYTES ((int) (sizeof(MrLabel) + sizeof(uint64)))

/*
 * A sender adds this factor and these edges to its share of a sample.  More means more traffic,
 * but fewer scans that are repeated because one sender had more of the sample than of the rows.
 */
#define SHARE_MARGIN 1.2
#define SHARE_SLACK 2048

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
		state += LABEL_STATE;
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

/*
 * Our buffer takes 5/9 of the room and a sender's sample 4/9.  The sender may know
 * hardly any vertices, so our share alone must give way to the table: hence the 9/5
 * in CENSUS_STATE.  Each side keeps a seventh more than this limit until the end.
 */
int64
mr_first_sample_limit(const MrRequestHeader *header, int64 vertices, int64 text_bytes)
{
	int64 room = mr_paper_room(&header->sizing, vertices, text_bytes, CENSUS_STATE);

	if (text_bytes > 0)
		room -= text_bytes + SENT_LABEL_BYTES * vertices;
	return Min(mr_eta(&header->sizing, vertices),
			   mr_sample_capacity(room * 7 / 8, header->sample.is_weighted));
}

/* A pair may have rows on every shard, so shares of pairs need not add up to the whole. */
int64
mr_share_of_sample(const MrRequestHeader *header, int64 limit, double share)
{
	if (header->largest_share == 0 || header->sample.is_distinct || share >= 1)
		return limit;
	return Min((int64) (SHARE_MARGIN * share * (double) limit) + SHARE_SLACK, limit);
}

/* The floor pays for one copy of the text, so the one in a message must fit in what it leaves. */
bool
mr_can_send_text(const MrSizing *sizing, int64 vertices, int64 text_bytes)
{
	int64 state = (CENSUS_STATE + LABEL_STATE + SENT_LABEL_BYTES) * vertices;
	int64 spare =
		Max(sizing->wanted_per_vertex, sizing->floor_per_vertex) * vertices - state + MR_MB / 2;

	return text_bytes <= Min(spare, (sizing->max_memory - state) / 2) || text_bytes == 0;
}
