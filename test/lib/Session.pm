package Session;

# One connection, held open through psql.
use strict;
use warnings;

use Carp qw(croak);
use File::Temp;
use IO::Handle;
use IPC::Open3 qw(open3);
use Time::HiRes qw(sleep);

my $END_MARK = '-- end of output --';

sub new {
	my ($class, $conninfo) = @_;
	my $self = bless { conninfo => $conninfo, messages => '', log => File::Temp->new }, $class;

	$self->{pid} = open3($self->{input}, $self->{output}, '>&' . fileno $self->{log},
		qw(psql -X -q -A -t -v VERBOSITY=verbose -d), $conninfo);
	$self->{input}->autoflush(1);
	$self->{read} = 0;
	return $self;
}

# Sends SQL without waiting.  finish() collects its output.
sub start {
	my ($self, $sql) = @_;
	print { $self->{input} } "$sql\n;\n\\echo '$END_MARK'\n" or croak "psql has gone: $!";
	return;
}

sub finish {
	my ($self) = @_;
	my @lines;

	while (defined(my $line = readline $self->{output})) {
		chomp $line;
		last if $line eq $END_MARK;
		push @lines, $line;
	}
	open my $log, '<', $self->{log}->filename or croak "open: $!";
	seek $log, $self->{read}, 0;
	$self->{messages} = join '', <$log>;
	$self->{read} = tell $log;
	close $log or croak "close: $!";
	return @lines;
}

# The errors, warnings and notices of the last statement.
sub messages {
	my ($self) = @_;
	return $self->{messages};
}

sub rows {
	my ($self, $sql) = @_;
	$self->start($sql);
	my @lines = $self->finish;
	croak "$self->{messages}in: " . substr $sql, 0, 300 if $self->{messages} =~ /ERROR:|FATAL:|error:/;
	return @lines;
}

sub value {
	my ($self, $sql) = @_;
	return join "\n", $self->rows($sql);
}

sub run {
	my ($self, $sql) = @_;
	$self->rows($sql);
	return;
}

# For SQL that should fail: its messages.
sub error {
	my ($self, $sql) = @_;
	$self->start($sql);
	$self->finish;
	return $self->{messages};
}

sub wait_for {
	my ($self, $condition) = @_;
	for (1 .. 12_000) {
		return if $self->value("SELECT $condition") eq 't';
		sleep 0.01;
	}
	croak "never true: $condition";
}

# Sums up a query's rows, in their order.
sub digest {
	my ($self, $query) = @_;
	return $self->value("SELECT count(*), md5(string_agg(x::text, ' ')) FROM ($query) AS x");
}

# Calls verify() of verify.sql, and returns mr_last_run as a hash, or else { error }.
sub verify {
	my ($self, $arguments) = @_;
	$self->start("SELECT key, value FROM verify($arguments) AS run, json_each_text(to_json(run))");
	my %run = map { split /[|]/, $_, 2 } $self->finish;
	return %run ? \%run : { error => $self->{messages} || 'no answer' };
}

sub DESTROY {
	my ($self) = @_;
	local ($?, $!) = ($?, $!);
	kill 'TERM', $self->{pid};
	waitpid $self->{pid}, 0;
	return;
}

1;
