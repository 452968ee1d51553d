/*
 * run.h
 *	  One call: its input, its budget, its result and its proof.
 *
 * A problem takes the census, scans as often as it needs, and gives its answer.
 * It sees only numbered vertices: no SQL, no ids, no workers and no shards.
 */
#ifndef MR_RUN_H
#define MR_RUN_H

#include "datatype/timestamp.h"

#include "core/graph/graph.h"
#include "engine/summaries/fold.h"
#include "engine/summaries/wire/sizing.h"
#include "input/source.h"

typedef enum MrStage
{
	MR_SETUP,
	MR_ROUND,
	MR_REFINE,
} MrStage;

/* A row of mr_last_rounds. */
typedef struct MrScanRecord
{
	MrStage stage;
	int workers;
	int64 rows_alive;
	int64 rows_sampled;
	int64 bytes_sent;
	int64 bytes_received;
	int64 microseconds;
} MrScanRecord;

/* A row of a result or a certificate.  Either vertex may be MR_NONE. */
typedef struct MrEntry
{
	uint32 vertex[2];
	double value;
} MrEntry;

/* What a call proves about its answer.  NaN stands for NULL. */
typedef struct MrProof
{
	double objective;
	double bound;
	double guarantee;
	MrEntry *certificate;
	int64 certificate_count;
	int64 certificate_capacity;
} MrProof;

typedef struct MrSample
{
	MrEdges edges; /* normalized */
	int64 alive;
	uint16 cutoff;
	bool is_complete;	/* it holds every edge that was alive and ranked */
	uint64 next_cursor; /* for the next sample by hash */
} MrSample;

typedef struct MrRun MrRun;

/* Takes a row of the result.  "expected" is about how many there will be in all. */
typedef void (*MrResultSink)(MrRun *run, MrEntry row, int64 expected);

struct MrRun
{
	/* Set by the caller of mr_run_begin. */
	const MrSource *source;
	double mu;
	int effort;
	int64 seed;
	Oid schema; /* the extension's */
	MrResultSink sink;
	void *sink_state;

	MrBudget *budget;
	MrRequestHeader base_header; /* what every request of this call starts from */
	struct MrRoute *route;
	int settings_level;
	List *scans;		 /* of MrScanRecord */
	bool has_duplicates; /* so many that samples should count pairs */

	/* From the census. */
	MrIds ids;
	MrVertices vertices;
	MrTotals totals;
	int64 vertex_count; /* with those that the dictionary leaves out */
	MrSample first_sample;

	MrProof proof;
};

/* mrapprox.progress and mrapprox.keep_certificate */
extern bool mr_progress;
extern bool mr_keep_certificate;

/* Between these two, the current memory context is SPI's. */
extern void mr_run_begin(MrRun *run);
extern void mr_run_end(MrRun *run);

/* floor.c.  Raises the budget to the floor, "extra" bytes included, with a NOTICE; or fails. */
extern void mr_settle_budget(MrRun *run, int64 extra);
extern void mr_refuse_floor(const MrRun *run, int64 vertices, int64 needed);

extern void mr_announce_scan(const MrRun *run);

extern const char *mr_stage_name(MrStage stage);
extern char *mr_vertex_name(const MrRun *run, uint32 vertex);

static inline void
mr_emit(MrRun *run, uint32 first, uint32 second, double value, int64 expected)
{
	run->sink(run, (MrEntry){{first, second}, value}, expected);
}

/* Adds a row to the certificate, if the user asked for one.  Zeros are left out. */
extern void mr_certify(MrRun *run, uint32 first, uint32 second, double value);

#endif
