/*
 * improve.c
 *	  Improves and bounds the choice in a coverage problem that is held in memory.
 *
 * The prices come first.  The sets that they favour are a small core, in which moves are
 * cheap and seldom wasted; a shorter search of all sets follows.
 */
#include "postgres.h"

#include "problems/set_cover/coverage/annealing.h"
#include "problems/set_cover/coverage/improve.h"
#include "problems/set_cover/coverage/prices.h"

/* How the steps are shared out. */
#define PRICING_SHARE 0.3
#define CORE_SHARE 0.5
#define WHOLE_SHARE 0.2

static bool *
elements_of(const MrCoverKernel *kernel, const bool *sets)
{
	bool *is_held = mr_array0(kernel->budget, bool, kernel->element_count);

	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		if (!sets[set])
			continue;
		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, &kernel->sets, set)
			is_held[kernel->sets.neighbor[arc]] = true;
	}
	return is_held;
}

static double
value_of_choice(const MrCoverageKernel *problem)
{
	bool *is_covered = elements_of(problem->kernel, problem->kernel->chosen);
	double value = mr_weight_of_chosen(problem->value, is_covered, problem->kernel->element_count);

	mr_free(is_covered);
	return value;
}

static void
search_core(const MrCoverageKernel *problem, bool *in_core, double enough, MrSteps steps,
			MrRandom *random)
{
	MrCoverKernel *kernel = problem->kernel;
	MrCoverageKernel part = *problem;
	MrCoverKernel core;
	bool *is_reached;
	bool fits;

	for (uint32 set = 0; set < kernel->set_count; set++)
		in_core[set] |= kernel->chosen[set];
	is_reached = elements_of(kernel, in_core);
	fits = mr_cover_kernel_subset(kernel, in_core, is_reached, &core);
	mr_free(is_reached);
	if (!fits)
		return;

	/* The search needs no prices, so their array can hold the core's values. */
	for (uint32 element = 0; element < core.element_count; element++)
		core.price[element] = problem->value[core.element_origin[element]];
	part.kernel = &core;
	part.value = core.price;
	if (core.set_count > 0)
		mr_anneal_coverage(&part, enough, steps, random);
	mr_copy_choice_back(&core, kernel);
	mr_cover_kernel_free(&core);
}

MrCoverageProgress
mr_improve_coverage(const MrCoverageKernel *problem, double divisor, int64 steps, MrRandom *random)
{
	bool *in_core = mr_array0(problem->kernel->budget, bool, problem->kernel->set_count);
	double before = value_of_choice(problem);
	double bound =
		mr_price_coverage(problem, before, mr_share_of_steps(steps, PRICING_SHARE), in_core);

	bound = mr_tighten_upper_bound(bound, divisor);
	search_core(problem, in_core, bound, mr_share_of_steps(steps, CORE_SHARE), random);
	mr_free(in_core);
	mr_anneal_coverage(problem, bound, mr_share_of_steps(steps, WHOLE_SHARE), random);
	return (MrCoverageProgress){value_of_choice(problem) - before, bound};
}
