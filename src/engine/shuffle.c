/*
 * shuffle.c
 *	  Scans that bring the rows to the backend's temporary files, regrouped.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/files/spill.h"
#include "engine/shuffle.h"

/* An odd number and its inverse modulo 2^64. */
#define SCRAMBLE UINT64CONST(0xbf58476d1ce4e5b9)
#define UNSCRAMBLE UINT64CONST(0x96de1b173f119089)

typedef struct Shuffle
{
	MrSpill *spill;
	MrTape *tape;
	int64 count;
	uint32 group_size;
	MrNeighbors *neighbors;
	uint64 last_key;
	int column;
	uint32 last_row;
} Shuffle;

/* A result that may well fit in memory never reaches a file. */
static MrTape *
result_tape(MrRun *run, int64 bytes)
{
	return mr_tape_create(run->budget,
						  bytes <= mr_room(run->budget) / 4 ? bytes + 8 : MR_TAPE_BUFFER);
}

static void
deal_rows(MrRun *run, MrStage stage, MrBatchSink deal, Shuffle *shuffle)
{
	(void) mr_scan(run, &(MrScan){.stage = stage, .row_sink = deal, .row_sink_argument = shuffle});
}

static void
deal_arcs(void *argument, MrBatch *batch)
{
	Shuffle *shuffle = argument;
	bool is_one_group = shuffle->group_size >= shuffle->neighbors->vertex_count;

	for (int i = 0; i < batch->count; i++)
	{
		uint64 u = batch->vertex[0][i];
		uint64 v = batch->vertex[1][i];

		if (is_one_group || u / shuffle->group_size == v / shuffle->group_size)
		{
			mr_spill_add(shuffle->spill, u << 32 | v);
			mr_spill_add(shuffle->spill, v << 32 | u);
		}
	}
}

static void
store_arcs(void *argument, const uint64 *keys, int64 count)
{
	Shuffle *shuffle = argument;

	for (int64 i = 0; i < count; i++)
	{
		uint32 neighbor = (uint32) keys[i];

		shuffle->neighbors->first[(keys[i] >> 32) + 1]++;
		mr_tape_write(shuffle->tape, &neighbor, sizeof(neighbor));
	}
}

MrNeighbors
mr_shuffle_neighbors(MrRun *run, uint32 group_size)
{
	uint32 count = run->ids.count;
	MrNeighbors neighbors = {.vertex_count = count,
							 .first = mr_array0(run->budget, int64, count + 1)};
	Shuffle shuffle = {.group_size = group_size, .neighbors = &neighbors};
	int64 expected = 2 * run->totals.edge_rows / ((count + group_size - 1) / group_size);

	shuffle.tape = result_tape(run, expected * (int64) sizeof(uint32));
	shuffle.spill = mr_spill_create(run->budget, expected, 0, ((uint64) count << 32) - 1);
	deal_rows(run, MR_ROUND, deal_arcs, &shuffle);
	mr_spill_drain(shuffle.spill, store_arcs, &shuffle);
	for (uint32 v = 0; v < count; v++)
	{
		neighbors.max_degree = Max(neighbors.max_degree, (uint32) neighbors.first[v + 1]);
		neighbors.first[v + 1] += neighbors.first[v];
	}
	neighbors.arc_count = neighbors.first[count];
	if (mr_tape_length(shuffle.tape) > mr_room(run->budget) / 3 ||
		neighbors.arc_count > MR_MAX_GRAPH_EDGES)
	{
		neighbors.tape = shuffle.tape;
		neighbors.held = mr_array(run->budget, uint32, neighbors.max_degree);
		return neighbors;
	}
	neighbors.held = mr_array(run->budget, uint32, neighbors.arc_count);
	mr_tape_read(shuffle.tape, 0, neighbors.held, neighbors.arc_count * sizeof(uint32));
	mr_tape_free(shuffle.tape);
	return neighbors;
}

/* A bijection that leaves the direction in the lowest bit, so a pair's rows stay together. */
static inline uint64
scramble(MrEdge edge, uint64 multiplier)
{
	uint64 pair = (edge & ~UINT64CONST(1)) * multiplier;

	pair ^= (pair >> 33) << 1;
	return pair * multiplier | (edge & 1);
}

static void
deal_edges(void *argument, MrBatch *batch)
{
	Shuffle *shuffle = argument;

	for (int i = 0; i < batch->count; i++)
		mr_spill_add(shuffle->spill,
					 scramble(mr_edge(batch->vertex[0][i], batch->vertex[1][i]), SCRAMBLE));
}

static void
store_edges(void *argument, const uint64 *keys, int64 count)
{
	Shuffle *shuffle = argument;

	for (int64 i = 0; i < count; i++)
	{
		MrEdge edge = scramble(keys[i], UNSCRAMBLE);

		if (shuffle->count++ == 0 || mr_pair(keys[i]) != mr_pair(shuffle->last_key))
			mr_tape_write(shuffle->tape, &edge, sizeof(edge));
		shuffle->last_key = keys[i];
	}
}

MrTape *
mr_shuffle_edges(MrRun *run)
{
	Shuffle shuffle = {.tape = result_tape(run, run->totals.edge_rows * (int64) sizeof(MrEdge))};

	shuffle.spill = mr_spill_create(run->budget, run->totals.edge_rows, 0, PG_UINT64_MAX);
	deal_rows(run, MR_ROUND, deal_edges, &shuffle);
	mr_spill_drain(shuffle.spill, store_edges, &shuffle);
	return shuffle.tape;
}

static void
deal_row_ids(void *argument, MrBatch *batch)
{
	Shuffle *shuffle = argument;

	for (int i = 0; i < batch->count; i++)
	{
		if (shuffle->count > 0 && batch->row_number[i] == shuffle->last_row)
			continue;
		mr_spill_add(shuffle->spill, batch->key[shuffle->column][i]);
		shuffle->last_row = batch->row_number[i];
		shuffle->count++;
	}
}

static void
count_keys(void *argument, const uint64 *keys, int64 count)
{
	*(int64 *) argument += count;
}

bool
mr_count_unique_row_ids(MrRun *run, int column, int64 *count)
{
	Shuffle shuffle = {.column = column};

	shuffle.spill = mr_spill_create(run->budget, run->totals.rows, 0, PG_UINT64_MAX);
	deal_rows(run, MR_SETUP, deal_row_ids, &shuffle);
	*count = 0;
	mr_spill_drain(shuffle.spill, count_keys, count);
	return *count == shuffle.count;
}
