# fish completion for huffstream, hfscat and unhuffstream

for name in huffstream hfscat unhuffstream
    complete -c $name -s z -l compress -d 'Compress (the default)'
    complete -c $name -s d -l decompress -l uncompress -d Decompress
    complete -c $name -s t -l test -d 'Verify archives, writing nothing'
    complete -c $name -s l -l list -d 'List archives'
    complete -c $name -l json -d 'With -l, list as JSON'
    complete -c $name -l repack -d 'Recode archives in place'
    complete -c $name -s c -l stdout -l to-stdout -d 'Write to standard output'
    complete -c $name -s o -l output -r -d 'Write to a named file'
    complete -c $name -l output-dir -x -a '(__fish_complete_directories)' -d 'Put the outputs in a folder'
    complete -c $name -s S -l suffix -x -d 'Name archives with another suffix than .hfs'
    complete -c $name -s r -l recursive -d 'Walk folders'
    complete -c $name -s k -l keep -d 'Keep each source (the default)'
    complete -c $name -l rm -d 'Remove each source once its output is safe on disk'
    complete -c $name -s f -l force -d 'Overwrite, and allow a terminal'
    complete -c $name -s n -l no-name -d Ignored
    complete -c $name -s 1 -l fast -d 'Plain Huffman coding, the fastest (the default)'
    for level in 2 3 4 5 6 7 8
        complete -c $name -s $level -d "Level $level"
    end
    complete -c $name -s 9 -l best -d 'The smallest'
    complete -c $name -s B -l block-size -x -a '4K 32K 128K 1M 4M 16M' -d 'Plain bytes in a frame'
    complete -c $name -s T -l threads -x -d 'The most threads to use; 0 for as many as help'
    complete -c $name -l flush-timeout -x -d 'Write every byte within this many milliseconds'
    complete -c $name -l append -d 'Add to the archive named by -o'
    complete -c $name -l bytes -x -d 'Print bytes A:B, from 0, without B'
    complete -c $name -l lines -x -d 'Print lines A:B, from 1, with B'
    complete -c $name -l tail -x -d 'Print the last N lines'
    complete -c $name -l since -x -a 'today yesterday' -d 'Print the lines from a time on'
    complete -c $name -l until -x -a 'today yesterday' -d 'Print the lines before a time'
    complete -c $name -l time-format -x -d 'How the log writes its times'
    complete -c $name -l follow -d 'Keep printing as the archive grows'
    complete -c $name -s F -l follow-name -d 'Follow by name, across rotation and truncation'
    complete -c $name -l part -x -d 'Print part K/N, in whole lines'
    complete -c $name -l recover -d 'Print every intact frame and name each gap'
    complete -c $name -l explain -f -a 'table tree dot bits' -d 'Show the code of each block'
    complete -c $name -l from-bits -d 'Turn a listing of bits back into data'
    complete -c $name -s q -l quiet -d 'Print errors only'
    complete -c $name -s v -l verbose -d 'Print a summary of each file'
    complete -c $name -l progress -d 'Show progress from the start'
    complete -c $name -l no-progress -d 'Never show progress'
    complete -c $name -s h -l help -d 'Print the help'
    complete -c $name -s V -l version -d 'Print the version and the kernel in use'
end
