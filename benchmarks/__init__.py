"""Speed, memory and quality beside a baseline. Run each as `python -m benchmarks.NAME`."""
