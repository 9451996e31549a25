# Cleans up after urlproof, however it ends: its death closes this script's standard input.
# $1 is a variable in the environment of all that it started, and $2 begins its folders' paths.
trap '' HUP INT TERM
groups=
# Each line lists all live process groups, as SIGNAL:ID.
while read -r line; do groups=$line; done
for group in $groups; do kill -s "${group%:*}" -- "-${group#*:}"; done
[ -n "$groups" ] && sleep 0.2

# On Linux, this finds a process that has left its group, or that was started a moment too late.
for round in 1 2 3; do
  marked=$(grep -lsF "$1=" /proc/[0-9]*/environ)
  [ -n "$marked" ] || break
  for file in $marked; do file=${file#/proc/}; kill -s KILL "${file%/environ}"; done
  sleep 0.1
done
rm -rf -- "$2"*
