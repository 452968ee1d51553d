package Hard;

# The section about the public instances on which solvers differ.  It returns Markdown.
use strict;
use warnings;

use List::Util qw(min sum);

use Measure qw(checked table);
use Quality;
use Server;

my @EFFORTS = (1, 5);

# In a sum of gaps, no instance counts for more than this many percent.
my $WIDEST_GAP = 20;

# For each problem of hard/reference.tsv: its name, the arguments of verify(), and the file of weights.
my %PROBLEMS = (
	colors => [ 'vertex colouring', "'vertex_coloring', 'edges', '%s'" ],
	clique => [ 'clique', "'maximal_clique', 'edges', '%s'" ],
	independent_set => [ 'independent set', "'maximal_independent_set', 'edges', '%s'" ],
	weighted_independent_set => [ 'weighted independent set', "'weighted_independent_set', 'edges', '%s', 'weights'", 'vertices' ],
	set_cover => [ 'set cover', "'set_cover', 'edges', '%s', 'weights'", 'sets' ]);

sub _gap {
	my ($known, $objective) = @_;
	my $excess = $known->{problem} =~ /colors|set_cover/ ? $objective - $known->{best} : $known->{best} - $objective;

	return min($WIDEST_GAP, 100 * $excess / $known->{best});
}

sub _solve {
	my ($db, $known) = @_;
	my (undef, $arguments, $list) = @{ $PROBLEMS{ $known->{problem} } };
	my $stem = "../instances/hard/$known->{name}";

	Quality::load($db, 'edges', $known->{problem} eq 'set_cover' ? "$stem.members.csv.gz" : "$stem.csv.gz");
	Quality::load($db, 'weights', "$stem.$list.csv.gz") if $list;
	return { %{$known}, map { ($_ => checked($db, sprintf $arguments, "effort => $_")) } @EFFORTS };
}

sub _instance_row {
	my ($solved) = @_;
	return [ $solved->{name}, $PROBLEMS{ $solved->{problem} }[0], $solved->{best},
		map { ($solved->{$_}{objective}, sprintf '%.1f', $solved->{$_}{seconds}) } @EFFORTS ];
}

sub _gap_cell {
	my ($effort, @solved) = @_;
	my $ours = sprintf '%.1f', sum map { _gap($_, $_->{$effort}{objective}) } @solved;

	return $ours if !$solved[0]{"effort_$effort"};
	return sprintf '%s (%.1f)', $ours, sum map { _gap($_, $_->{"effort_$effort"}) } @solved;
}

sub _problem_row {
	my ($problem, @solved) = @_;
	return [ $PROBLEMS{$problem}[0], scalar @solved, map { _gap_cell($_, @solved) } @EFFORTS ];
}

sub hard {
	my ($db) = @_;
	my (@solved, %by_problem);

	$db->run('SET mrapprox.keep_certificate = on');
	for my $known (Quality::references('../instances/hard/reference.tsv')) {
		push @solved, _solve($db, $known);
		push @{ $by_problem{ $known->{problem} } }, $solved[-1];
	}
	return table([ 'Instance', 'Problem', 'Best known', map { ("Effort $_", 'seconds') } @EFFORTS ], map { _instance_row($_) } @solved) . "\n"
	  . table([ 'Problem', 'Instances', map { "Sum of gaps at effort $_, %" } @EFFORTS ],
		map { _problem_row($_, @{ $by_problem{$_} }) } sort keys %by_problem);
}

1;
