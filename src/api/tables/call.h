/*
 * call.h
 *	  What every SQL function does around its problem.
 */
#ifndef MR_CALL_H
#define MR_CALL_H

#include "fmgr.h"

#include "api/tables/result.h"

typedef struct MrCall
{
	FunctionCallInfo fcinfo;
	int next_argument;
	const char *method;
	MrRun run;
} MrCall;

/* Reads its arguments, opens the input with mr_open, and solves the problem. */
typedef void (*MrCallBody)(MrCall *call);

/* Serves a function and its _as twin.  On an error the report views are left empty. */
extern Datum mr_call(FunctionCallInfo fcinfo, const char *problem, MrCallBody body);

/* One C function serves both mr_<problem> and mr_<problem>_as.  "problem" is its MrCallBody. */
#define MR_ENTRY_POINT(problem)                                                                    \
	PG_FUNCTION_INFO_V1(mr_##problem);                                                             \
	Datum mr_##problem(PG_FUNCTION_ARGS)                                                           \
	{                                                                                              \
		return mr_call(fcinfo, #problem, problem);                                                 \
	}                                                                                              \
	extern int no_such_variable

extern void mr_open(MrCall *call, const MrSource *source, int id_columns);

/* Each of these takes the next argument, and checks it. */
extern Oid mr_next_relation(MrCall *call, const char *name);
extern Oid mr_next_optional_relation(MrCall *call);
extern double mr_next_float(MrCall *call, const char *name);
extern int32 mr_next_int(MrCall *call, const char *name);
extern void mr_next_seed(MrCall *call);
extern bool mr_next_bool(MrCall *call, const char *name);
extern int32 mr_next_capacity(MrCall *call, const char *name, const int32 *fallback);
extern double mr_next_epsilon(MrCall *call);
extern void mr_next_mu(MrCall *call);
extern void mr_next_effort_and_seed(MrCall *call);
extern void mr_next_columns(MrCall *call, const char **names, int count);

/* Returns whether it is the second of the two. */
extern bool mr_next_method(MrCall *call, const char *first, const char *second);

#endif
