# Replace calculation.yaml with your job, name your image below, and run: kubectl apply -k .
# To run again: kubectl delete job diabat, and apply once more. "kubectl delete -k ." would delete the results too.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - job.yaml
  - service.yaml
  - secret.yaml
  - volume.yaml
configMapGenerator:
  - name: diabat-calculation
    files: [calculation.yaml]
images:
  - name: diabat
    newName: diabat
    newTag: 0.1.0
replacements:
  - source: { kind: Job, fieldPath: spec.completions }
    targets:
      - select: { kind: Job }
        fieldPaths:
          - spec.parallelism
          - spec.template.spec.containers.0.env.[name=DIABAT_RANKS].value
