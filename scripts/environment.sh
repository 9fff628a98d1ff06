# Sourced by the other scripts, with $root and $extra set. Leaves .venv ready.
for python in "${PYTHON:-python3}" python3.14 python3.13 python3.12 python3.11 python ""; do
    if [ -z "$python" ]; then
        echo "commgames needs Python 3.11 or newer. Install it, or set PYTHON to its path." >&2 || :
        exit 2
    fi
    "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
done
# pip is told not to compile, which is slow, so modules must be cached as they are imported.
unset PYTHONDONTWRITEBYTECODE
"$python" "$root/scripts/environment.py" "$extra" || exit $(($? == 130 ? 130 : 2)) # 1 is a verdict
