@echo off
rem Run a command in the project's environment, and make that first if it is missing or stale.
setlocal
if defined PYTHON goto run
rem Windows has a "python" that only offers to install one.
set PYTHON=python
python -c "import sys" >nul 2>nul
if errorlevel 1 set PYTHON=py
:run
"%PYTHON%" "%~dp0tools\run_on_windows.py" %*
exit /b %errorlevel%
