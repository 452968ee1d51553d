/*
 * census.h
 *	  The summary of the first scan: the ids, with their degrees and values.
 */
#ifndef MR_CENSUS_H
#define MR_CENSUS_H

#include "engine/summaries/summary.h"

typedef struct MrCensus MrCensus;

typedef struct MrCensusCounts
{
	int64 vertices;
	int64 text_bytes;
	bool overflowed;   /* the ids did not fit, and the counts are estimates from above */
	bool collided;	   /* two ids have one key: start again with another salt */
	bool lacks_labels; /* a sender had too much text to send: start again in the backend alone */
} MrCensusCounts;

/* What the census learned, by vertex number. */
typedef struct MrVertices
{
	uint32 *degree; /* counts rows, so duplicates inflate it */
	bool *has_loop;
	double *value;	 /* weight or capacity, NaN if none was given; NULL if none at all was */
	double *minimum; /* likewise, from a list of limits, whose maximum is in "value" */
} MrVertices;

extern const MrSummaryMethods mr_census_summary;

extern void mr_census_free(MrCensus *census);
extern MrCensusCounts mr_census_counts(const MrCensus *census);
extern bool mr_census_has_overflowed(const MrCensus *census);

/* A guess at how many more ids other rows like these would bring. */
extern double mr_census_unseen_ids(const MrCensus *census);

extern void mr_census_prefetch(const MrCensus *census, uint64 source_key, uint64 target_key);

/* Rows of `vertices`, `sets` or `capacities`.  An unknown id is added or ignored. */
extern void mr_census_add_list(MrCensus *census, const MrBatch *batch, const MrRowFormat *format,
							   int side, bool adds_ids);

/* The callback can give up memory that the table is about to need. */
extern void mr_census_before_growth(MrCensus *census, void (*callback)(void *argument),
									void *argument);

/* Frees the census.  Returns the final number for each number that it gave out. */
extern uint32 *mr_census_finish(MrCensus *census, MrIds *ids, MrVertices *vertices);

#endif
