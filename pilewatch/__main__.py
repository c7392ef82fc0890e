from pilewatch.cli import main

main()
