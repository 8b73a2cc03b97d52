# Replace calculation.yaml with your job, name your image below, and run: kubectl apply -k .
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
