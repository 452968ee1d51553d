/*
 * arguments.h
 *	  The checks of arguments that table functions and window functions share.
 */
#ifndef MR_ARGUMENTS_H
#define MR_ARGUMENTS_H

extern void mr_refuse_null_argument(const char *name);
extern void mr_require_range(bool holds, const char *name, const char *range, const char *hint);
extern int mr_checked_effort(Datum argument);

#endif
