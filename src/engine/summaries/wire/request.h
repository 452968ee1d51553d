/*
 * request.h
 *	  What a scan asks of everyone who reads rows: the contents of the broadcast.
 */
#ifndef MR_REQUEST_H
#define MR_REQUEST_H

#include "engine/summaries/wire/blossom_duals.h"
#include "engine/summaries/wire/exact_prices.h"
#include "engine/summaries/wire/wire.h"
#include "input/reader.h"

/* Which edges a sample prefers. */
typedef enum MrSampleOrder
{
	MR_NO_SAMPLE,
	MR_BY_HASH,		 /* random ones */
	MR_BY_KEY,		 /* every edge of random vertices: those with the lowest keys */
	MR_BY_FIRST_END, /* every edge of the first-ranked vertices */
	MR_BY_LAST_END,	 /* the edges among the first-ranked vertices */
} MrSampleOrder;

/* Which whole rows of arrays a sample prefers. */
typedef enum MrRowOrder
{
	MR_NO_ROWS,
	MR_ROWS_BY_HASH,  /* random rows, among those with no dead member */
	MR_ROWS_BY_RATIO, /* the most live members for the weight */
} MrRowOrder;

/* These structs are sent as they are: fixed widths, and no padding. */
typedef struct MrSampleSpec
{
	int64 limit;		 /* on the edges kept */
	uint64 cursor;		 /* by hash: edges below it were in an earlier sample */
	double price_factor; /* if not 0, an edge lives while it outweighs this times its prices */
	uint32 order;
	uint16 is_weighted;
	uint16 is_distinct; /* the limit counts pairs, not rows */
} MrSampleSpec;

/* What a budget follows from, once the vertices are counted. */
typedef struct MrSizing
{
	int64 work_memory;
	int64 max_memory;
	int64 floor_per_vertex;
	double mu;
	int64 wanted_per_vertex; /* the floor, if mrapprox.max_memory allows */
} MrSizing;

typedef struct MrRequestHeader
{
	uint64 nonce; /* tells this scan's summaries from any other's */
	MrRowFormat format;
	MrSizing sizing;
	MrSampleSpec sample;
	int64 edge_rows; /* as the census counted them */
	int64 row_bytes; /* limit on a sample of rows */
	uint64 tie_salt;

	/*
	 * Unless this is 0, a shard sends only its share of a sample.  In the census it takes this
	 * for its share of the rows; later it knows better.
	 */
	double largest_share;
	uint32 vertex_count[2];
	uint32 is_census;
	uint32 unlisted_columns; /* bit set of id columns that the dictionary leaves out */
	uint32 row_order;
	uint32 sections; /* bit set of the arrays that follow the keys */
} MrRequestHeader;

/* Each array has an entry for each vertex, and may be NULL. */
typedef struct MrRequest
{
	MrRequestHeader header;
	MrIds ids;
	const double *price;
	const uint16 *level; /* a vertex's rank for a sample, or MR_DEAD */
	const uint32 *quota; /* asks for this many best edges at each vertex */
	const uint32 *value; /* asks for the sum of these over each vertex's rows */
	bool wants_matrix;	 /* asks for every edge, as a bit */

	/* Best edges then score by these, not by price. */
	const MrBlossomDuals *blossom_duals;

	/* Best edges then score by these, and "price" has them rounded. */
	const MrExactPrices *exact_prices;
} MrRequest;

extern bytea *mr_request_write(MrRequest *request);

/* The arrays point into the broadcast, which must outlive the request. */
extern MrRequest mr_request_read(MrBudget *budget, const bytea *broadcast);

static inline bool
mr_is_listed(const MrRequestHeader *header, int column)
{
	return (header->unlisted_columns & (1U << column)) == 0;
}

#endif
