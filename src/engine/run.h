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

/* A row of a certificate.  Either vertex may be MR_NONE. */
typedef struct MrEntry
{
	uint32 vertex[2];
	double value;
} MrEntry;

/* A row of a result: one or two vertices, and as many numbers as it has columns for. */
typedef struct MrResultRow
{
	uint32 vertex[2];
	double value[2];
} MrResultRow;

typedef enum MrSense
{
	MR_MAXIMIZE,
	MR_MINIMIZE,
} MrSense;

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

/* A row of mr_stat_progress.  NaN stands for NULL, as does a negative count. */
typedef struct MrProgress
{
	const char *problem;
	Oid role;
	Oid relation;
	MrStage stage;
	int scans;
	int64 rows_alive;
	double objective;
	double bound;
} MrProgress;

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
typedef void (*MrResultSink)(MrRun *run, MrResultRow row, int64 expected);

struct MrRun
{
	/* Set by the caller of mr_run_begin. */
	const char *problem; /* a constant, as the reports name it */
	const MrSource *source;
	double mu;
	int effort;
	int64 seed;
	Oid schema; /* the extension's */
	MrResultSink sink;
	void *sink_state;
	char *(*name_vertex)(const MrRun *run, uint32 vertex); /* for messages; or NULL */
	int64 outside_id_bytes; /* of ids that the caller turned into integers */
	bool has_noticed_floor; /* the NOTICE about memory has been given, and is not repeated */

	MrBudget *budget;
	MrRequestHeader base_header; /* what every request of this call starts from */
	int64 floor_per_vertex;		 /* wanted; the sizing has what the call cannot do without */
	int64 wanted_memory;		 /* a budget that would not have cut refinement short, or 0 */
	struct MrRoute *route;
	struct MrHeldEdges *held; /* a copy of every edge that serves the scans, or NULL */
	List *scans;			  /* of MrScanRecord */
	bool has_duplicates;	  /* so many that samples should count pairs */

	/* From the census. */
	MrIds ids;
	MrVertices vertices;
	MrTotals totals;
	int64 vertex_count; /* with those that the dictionary leaves out */
	MrSample first_sample;

	MrProgress progress;
	MrProof proof;
};

/* mrapprox.progress and mrapprox.keep_certificate */
extern bool mr_progress;
extern bool mr_keep_certificate;

/* Between these two, the current memory context is SPI's, unless the source has a feed. */
extern void mr_run_begin(MrRun *run);
extern void mr_run_end(MrRun *run);

/* floor.c.  Raises the budget to the floor, "extra" bytes included, with a NOTICE; or fails. */
extern void mr_settle_budget(MrRun *run, int64 extra);

/* Whether mrapprox.max_memory would let run->floor_per_vertex be raised to this before settling. */
extern bool mr_floor_is_allowed(const MrRun *run, int64 per_vertex, int64 extra);
extern void mr_refuse_floor(const MrRun *run, int64 vertices, int64 needed);

/* Memory cut refinement short, and a budget of this size would not have. */
extern void mr_note_memory_wanted(MrRun *run, int64 bytes);

/* progress.c.  The best so far, in the user's units; either may be NaN. */
extern void mr_note_progress(MrRun *run, double objective, double bound);
extern void mr_note_stage(MrRun *run, MrStage stage);
extern void mr_announce_scan(MrRun *run);

extern const char *mr_stage_name(MrStage stage);
extern char *mr_vertex_name(const MrRun *run, uint32 vertex);

static inline void
mr_emit(MrRun *run, uint32 first, uint32 second, double value, int64 expected)
{
	run->sink(run, (MrResultRow){{first, second}, {value}}, expected);
}

/* proof.c.  A bound on the wrong side by more than rounding is a bug, and is not reported. */
extern void mr_prove(MrRun *run, MrSense sense, double objective, double bound);

/* Adds a row to the certificate, if the user asked for one.  Zeros are left out. */
extern void mr_certify(MrRun *run, uint32 first, uint32 second, double value);

#endif
