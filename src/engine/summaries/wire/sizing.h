/*
 * sizing.h
 *	  How large a budget and a sample are.
 *
 * These depend on the settings and on what the census counted, never on the
 * workers or on what happens to be allocated, so that the answer does not.
 */
#ifndef MR_SIZING_H
#define MR_SIZING_H

#include "engine/summaries/wire/request.h"

#define MR_PAPER_FLOOR 128
#define MR_REFINED_FLOOR 320
#define MR_CAPACITY_FLOOR 64

extern int64 mr_floor(const MrSizing *sizing, int64 vertices, int64 text_bytes);

/*
 * The room for the paper's algorithm once it has "state" bytes a vertex.  It is
 * the same at every effort, so refinement starts from the answer of effort 0.
 */
extern int64 mr_paper_room(const MrSizing *sizing, int64 vertices, int64 text_bytes, int state);

/* The paper's sample size: twice n^(1+mu). */
extern int64 mr_eta(const MrSizing *sizing, int64 vertices);

/* How many edges a sample can gather, merge and sort in "room" bytes. */
extern int64 mr_sample_capacity(int64 room, bool is_weighted);

/* The limit of the sample that is taken along with the census. */
extern int64 mr_first_sample_limit(const MrRequestHeader *header, int64 vertices, int64 text_bytes);

/* How much of a sample to send, for a sender that has "share" of the rows. */
extern int64 mr_share_of_sample(const MrRequestHeader *header, int64 limit, double share);

/* Whether the backend is sure to have room for a message with this much text of ids. */
extern bool mr_can_send_text(const MrSizing *sizing, int64 vertices, int64 text_bytes);

/* In a sample, here or on the wire: the edge, its level, and perhaps its weight. */
static inline int64
mr_sampled_edge_bytes(bool is_weighted)
{
	return (int64) (sizeof(MrEdge) + sizeof(uint16) + (is_weighted ? sizeof(double) : 0));
}

#endif
