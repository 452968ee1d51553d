/*
 * routed.h
 *	  Explains what goes wrong when Citus sends a whole query, with our call in it, to one node.
 */
#ifndef MR_ROUTED_H
#define MR_ROUTED_H

/* For the planner's look at a call: a node's failure to find its relation then names the cause. */
extern void mr_watch_for_routing(void);

/* For the start of a call: warns if it runs on a node, on behalf of the user's connection. */
extern void mr_warn_if_routed(void);

#endif
