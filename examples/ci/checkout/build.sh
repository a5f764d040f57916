set -e
mkdir -p out
tr -cs 'A-Za-z' '\n' < notes.txt | sort -f | uniq -ci > out/words.txt
date > out/stamp.txt
rm notes.txt
