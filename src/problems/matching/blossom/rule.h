/*
 * rule.h
 *	  Whether a vertex may, must or must not pair.
 */
#ifndef MR_BLOSSOM_RULE_H
#define MR_BLOSSOM_RULE_H

/* A vertex's minimum and maximum. */
typedef enum MrPairingRule
{
	MR_MAY_PAIR,
	MR_MUST_PAIR,
	MR_MUST_NOT_PAIR,
} MrPairingRule;

#endif
