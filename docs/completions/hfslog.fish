# fish completion for hfslog

complete -c hfslog -s 1 -l fast -d 'The fastest level'
for level in 2 3 4 5 6 7 8
    complete -c hfslog -s $level -d "Level $level"
end
complete -c hfslog -s 9 -l best -d 'The smallest level'
complete -c hfslog -s T -l threads -x -a '0 1 2 4 8' -d 'The most threads to use'
complete -c hfslog -l no-compact -d 'Only ever add to the file'
complete -c hfslog -l flush-timeout -x -d 'Milliseconds until a line is in the file'
complete -c hfslog -l sync-interval -x -d 'Milliseconds until a line is on the disk'
complete -c hfslog -l stop-timeout -x -d 'Milliseconds to read on after SIGTERM'
complete -c hfslog -l rotate -x -a 'hourly daily 10M 100M 1G' -d 'Rotate by period or size'
complete -c hfslog -l max-files -x -d 'Rotated archives to keep'
complete -c hfslog -s q -l quiet -d 'Print only warnings and errors'
complete -c hfslog -s h -l help -d 'Print the help'
complete -c hfslog -s V -l version -d 'Print the version'
