#!/usr/bin/perl
# Runs the benchmark's sections, and writes each between its markers in
# docs/performance.md.  "make bench" sets it up.
use strict;
use warnings;

use FindBin;
use lib "$FindBin::Bin/lib", "$FindBin::Bin/../test/lib";

use Assignment;
use Cancels;
use Exactness;
use Hard;
use Peers;
use Quality;
use Server;
use Speed;
use Windows;

chdir "$FindBin::Bin/.." or die "chdir: $!\n";
alarm 0;
STDOUT->autoflush(1);

sub machine {
	my ($db) = @_;
	my ($processor) = Server::read_file('/proc/cpuinfo') =~ /model name\s*: (.*)/;
	my ($kilobytes) = Server::read_file('/proc/meminfo') =~ /MemTotal:\s*(\d+)/;

	return sprintf "Measured on %d cores (%s) with %.0f GB of memory and PostgreSQL %s.\n", Server::command('nproc'),
	  $processor // 'unknown', $kilobytes / 2**20, $db->value('SHOW server_version') =~ s/ .*//r;
}

my %SECTIONS = (
	machine => \&machine,
	instances => \&Quality::instances,
	hard => \&Hard::hard,
	inputs => \&Speed::inputs,
	tight => \&Quality::tight,
	peers => \&Peers::peers,
	exactness => \&Exactness::exactness,
	assignment => \&Assignment::assignment,
	huge_assignment => \&Assignment::huge,
	scans => \&Speed::scans,
	rows => \&Speed::rows,
	huge => \&Speed::huge,
	mu => \&Speed::mu,
	cliffs => \&Speed::cliffs,
	windows => \&Windows::windows,
	cancels => \&Cancels::cancels,
	details => \&Speed::details);
my @wanted = split ' ', $ENV{SECTIONS} // 'machine instances hard peers exactness assignment scans inputs tight mu rows cliffs windows cancels details';
my $PAGE = 'docs/performance.md';

my $server = Server->new(qw(shared_buffers=3GB work_mem=64MB jit=off max_parallel_workers_per_gather=1 max_wal_size=8GB));
$server->prepared;
for my $name (grep { !/^(?:instances|hard)$/ || -d '../instances' } @wanted) {
	my $section = $SECTIONS{$name} or die "there is no section $name\n";
	my $text = $section->($server->session, $server);
	my $page = Server::read_file($PAGE);

	printf "%s, after %d s:\n%s\n", $name, time - $^T, $text;
	$page =~ s/(<!-- $name -->\n).*?(<!-- end -->)/$1$text$2/s or die "$PAGE has no place for $name\n";
	unlink $PAGE;
	Server::append_file($PAGE, $page);
}
