/*
 * progress.c
 *	  Tells the user how far a call has come: in notices, and in mr_stat_progress.
 *
 * Every backend has twenty progress parameters in PostgreSQL's shared memory.  We
 * use the upper ten without starting a progress command, so a COPY around the call,
 * which uses the first seven, goes on reporting its own progress.
 */
#include "postgres.h"

#include <math.h>

#include "access/xact.h"
#include "miscadmin.h"
#include "port/atomics.h"
#include "utils/backend_status.h"

#include "engine/progress.h"

#if PG_VERSION_NUM < 160000
#define pgstat_get_local_beentry_by_index pgstat_fetch_stat_local_beentry
#endif

/* There is room for a call, and for one that its input makes. */
#define PLACES 2

#define SIGNATURE 0x4d52

/* A call, as the progress parameters hold it. */
typedef struct Posting
{
	int32 pid; /* a new backend inherits the parameters of the one before it */
	uint16 signature;
	uint8 problem;
	uint8 stage;
	Oid role;
	Oid relation;
	uint64 scans : 20;
	uint64 rows_alive : 44; /* plus 1, so that 0 is unknown */
	double objective;
	double bound;
} Posting;

#define MOST_SCANS ((1 << 20) - 1)
#define FIRST_PARAMETER (PGSTAT_NUM_PROGRESS_PARAM - PLACES * sizeof(Posting) / sizeof(int64))

StaticAssertDecl(FIRST_PARAMETER == 10, "postings must leave the lower parameters to COPY");

typedef struct Place
{
	const MrRun *run; /* NULL if free.  Only compared, as an error leaves it dangling. */
	int transaction_level;
	uint8 problem;
} Place;

/* By Posting.problem.  Backends may have different releases loaded, so add only at the end. */
static const char *const problems[] = {
	NULL,
	"weighted_matching",
	"b_matching",
	"assignment",
	"vertex_cover",
	"set_cover",
	"max_coverage",
	"maximal_independent_set",
	"weighted_independent_set",
	"maximal_clique",
	"vertex_coloring",
	"edge_coloring",
};

bool mr_progress = false;

static Place places[PLACES];

const char *
mr_stage_name(MrStage stage)
{
	static const char *const names[] = {"setup", "round", "refine"};

	return names[stage];
}

/* Other commands use more parameters, and reach a call only through an index's expression. */
static bool
leaves_room(ProgressCommandType command)
{
	return command == PROGRESS_COMMAND_INVALID || command == PROGRESS_COMMAND_COPY;
}

static void
post(int place, const Posting *posting)
{
	volatile PgBackendStatus *status = MyBEEntry;
	int64 words[sizeof(Posting) / sizeof(int64)];

	if (status == NULL || !leaves_room(status->st_progress_command))
		return;
	memcpy(words, posting, sizeof(words));
	PGSTAT_BEGIN_WRITE_ACTIVITY(status);
	for (Size i = 0; i < lengthof(words); i++)
		status->st_progress_param[FIRST_PARAMETER + place * lengthof(words) + i] = words[i];
	PGSTAT_END_WRITE_ACTIVITY(status);
}

static void
show(const MrRun *run)
{
	const MrProgress *progress = &run->progress;

	for (int place = 0; place < PLACES; place++)
	{
		if (places[place].run == run)
			post(place, &(Posting){.pid = MyProcPid,
								   .signature = SIGNATURE,
								   .problem = places[place].problem,
								   .stage = progress->stage,
								   .role = progress->role,
								   .relation = progress->relation,
								   .scans = Min(progress->scans, MOST_SCANS),
								   .rows_alive = progress->rows_alive + 1,
								   .objective = progress->objective,
								   .bound = progress->bound});
	}
}

static void
vacate(int place)
{
	places[place].run = NULL;
	post(place, &(Posting){0});
}

static void
vacate_from_level(int transaction_level)
{
	for (int place = 0; place < PLACES; place++)
	{
		if (places[place].run && places[place].transaction_level >= transaction_level)
			vacate(place);
	}
}

static void
after_transaction(XactEvent event, void *argument)
{
	if (event == XACT_EVENT_ABORT || event == XACT_EVENT_PARALLEL_ABORT)
		vacate_from_level(0);
}

static void
after_subtransaction(SubXactEvent event, SubTransactionId own, SubTransactionId parent,
					 void *argument)
{
	if (event == SUBXACT_EVENT_ABORT_SUB)
		vacate_from_level(GetCurrentTransactionNestLevel());
}

static void
watch_for_errors(void)
{
	static bool is_watching = false;

	if (is_watching)
		return;
	RegisterXactCallback(after_transaction, NULL);
	RegisterSubXactCallback(after_subtransaction, NULL);
	is_watching = true;
}

static uint8
number_of(const char *problem)
{
	for (Size i = 1; problem && i < lengthof(problems); i++)
	{
		if (strcmp(problem, problems[i]) == 0)
			return (uint8) i;
	}
	return 0;
}

void
mr_progress_begin(MrRun *run)
{
	int place = 0;

	run->progress = (MrProgress){.problem = run->problem,
								 .role = GetUserId(),
								 .relation = run->source->relation->oid,
								 .stage = MR_SETUP,
								 .rows_alive = -1,
								 .objective = NAN,
								 .bound = NAN};
	while (place < PLACES && places[place].run)
		place++;
	if (place == PLACES || !pgstat_track_activities)
		return;
	watch_for_errors();
	places[place] = (Place){run, GetCurrentTransactionNestLevel(), number_of(run->problem)};
	show(run);
}

void
mr_progress_end(const MrRun *run)
{
	for (int place = 0; place < PLACES; place++)
	{
		if (places[place].run == run)
			vacate(place);
	}
}

void
mr_note_stage(MrRun *run, MrStage stage)
{
	run->progress.stage = stage;
	show(run);
}

void
mr_note_progress(MrRun *run, double objective, double bound)
{
	run->progress.objective = objective;
	run->progress.bound = bound;
	show(run);
}

void
mr_announce_scan(MrRun *run)
{
	const MrScanRecord *record = llast(run->scans);

	run->progress.scans = list_length(run->scans);
	run->progress.rows_alive = record->rows_alive;
	mr_note_stage(run, record->stage);
	if (mr_progress)
		ereport(NOTICE, errmsg("scan %d (%s): %lld rows alive, %lld sampled, %d workers, %.3f s",
							   list_length(run->scans), mr_stage_name(record->stage),
							   (long long) record->rows_alive, (long long) record->rows_sampled,
							   record->workers, (double) record->microseconds / USECS_PER_SEC));
}

/* NULL if the parameters hold something else. */
static MrRunningCall *
read_posting(const PgBackendStatus *status, const Posting *posting)
{
	MrRunningCall *call;

	if (posting->signature != SIGNATURE || posting->pid != status->st_procpid ||
		posting->stage > MR_REFINE)
		return NULL;
	call = palloc(sizeof(MrRunningCall));
	call->pid = posting->pid;
	call->database = status->st_databaseid;
	call->progress = (MrProgress){
		.problem = problems[posting->problem < lengthof(problems) ? posting->problem : 0],
		.role = posting->role,
		.relation = posting->relation,
		.stage = posting->stage,
		.scans = (int) posting->scans,
		.rows_alive = (int64) posting->rows_alive - 1,
		.objective = posting->objective,
		.bound = posting->bound};
	return call;
}

List *
mr_running_calls(void)
{
	int backends = pgstat_fetch_stat_numbackends();
	List *calls = NIL;

	for (int i = 1; i <= backends; i++)
	{
		const PgBackendStatus *status = &pgstat_get_local_beentry_by_index(i)->backendStatus;
		Posting postings[PLACES];

		memcpy(postings, &status->st_progress_param[FIRST_PARAMETER], sizeof(postings));
		for (int place = 0; place < PLACES; place++)
		{
			MrRunningCall *call = read_posting(status, &postings[place]);

			if (call)
				calls = lappend(calls, call);
		}
	}
	return calls;
}
