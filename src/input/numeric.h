/*
 * numeric.h
 *	  Reads a numeric from its stored digits, without a trip through text.
 */
#ifndef MR_NUMERIC_H
#define MR_NUMERIC_H

/* Each gives exactly what the cast gives, or returns false for a value that it leaves to the cast.
 */
extern bool mr_numeric_to_double(Datum value, double *result);
extern bool mr_numeric_to_integer(Datum value, int64 *result);

#endif
